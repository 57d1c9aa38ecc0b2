destination: site

navbar:
  structure:
    left: [intro, reference, articles, gallery, benchmarks, news]
  components:
    gallery: {text: Gallery, href: gallery.html}
    benchmarks: {text: Benchmarks, href: benchmarks.html}

reference:
  - title: Find domains
    contents: [BaySC-package, baysc, baysc-input, baysc-warnings, readMarks, bayscFiles]
  - title: Look at them and share them
    contents: [plotDomains, plotFeatures, exploreDomains, writeDomains]
  - title: Learn what they are
    contents: [domainMarkers, plotMarkers, renameDomains, modalityWeights, plotSupport]
  - title: Get more or fewer
    contents: [domainLevels, cutDomains]
  - title: Check them
    contents: [domainBorders, checkDomains, batchEffects, tissuePieces]
  - title: Measure them
    contents: [domainInstances, domainContacts, domainDistance, domainComposition]
  - title: Cohorts and new sections
    contents: [compareConditions, sampleSummary, "`predict,BayscFit-method`"]
  - title: Inspect a fit
    contents: [describeFit, bayscFit, BayscFit-class, plotChains, chainTrace, domainAffinity, coMembership]
  - title: Try methods
    contents: [simulateTissue, compareDomains, bayscTune, plotTuning]
  - title: The paper's model
    contents: [mDIC, embedCounts, standardizeCells]
