#!/usr/bin/env bash
# Sets up, installs the package, fits the built-in example and draws its domains.
# Usage: tools/demo.sh [PICTURE.png]
picture=$(realpath -m "${1:-baysc-demo.png}")
source "$(dirname "$0")/common.sh"

set_up
# R uses the personal library only once it exists.
Rscript -e 'if (file.access(.libPaths()[1], 2) != 0)
    invisible(dir.create(Sys.getenv("R_LIBS_USER"), recursive = TRUE))'
R CMD INSTALL .

Rscript - "$picture" <<'R'
library(BaySC)
set.seed(1)
spe <- baysc(simulateTissue())
print(bayscFit(spe))
cat("ARI against the true domains:", compareDomains(spe$domain, spe$baysc_domain)[["ari"]], "\n")

picture <- commandArgs(TRUE)
ggplot2::ggsave(picture, plotDomains(spe), width = 6, height = 4.5, dpi = 150)
cat("Wrote", picture, "\n")
R
