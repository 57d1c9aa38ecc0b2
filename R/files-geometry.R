# Measures the domains of an atlas, whose positions are in its files.

# As .measureDomains(), for its 'job'.
.measureFiles <- function(container, job, BPPARAM) {
    source <- container$files
    run <- .fileRun(source$files, source$read, NULL, NULL, BPPARAM, FALSE)
    starts <- cumsum(source$sizes) - source$sizes
    file <- findInterval(container$rows, starts + 1L)
    members <- unname(split(seq_along(file), .numbered(file, length(starts))))
    jobs <- Map(function(rows, start, size, witness) {
        at <- rows[match(start + seq_len(size), container$rows[rows])]
        if (!all(is.na(job$sample[at]))) {
            # Runs travel to the workers in a fraction of the space.
            own <- lapply(job[c("domain", "sample")], function(codes) {
                S4Vectors::Rle(codes[at])
            })
            c(own, job[c("fewest", "target")], list(witness = witness))
        }
    }, members, starts, source$sizes, source$witnesses)
    parts <- .eachFile(run, .measureFile, "Measuring", jobs, source["reading"])
    held <- lengths(jobs) > 0L
    parts <- Map(function(part, rows, start) {
        at <- replace(integer(), container$rows[rows] - start, rows)
        part$instances$members <- lapply(part$instances$members, function(own) {
            at[own]
        })
        replace(part, "cells", list(at[part$cells]))
    }, parts[held], members[held], starts[held])
    .joinMeasures(parts, container$n)
}

.measureFile <- function(container, job, shared, threads) {
    .readFittedFile(container, shared$reading, job$witness)
    reading <- shared$reading
    place <- .readCoordinates(container, reading$coords, reading$sample)
    job[c("domain", "sample")] <- lapply(job[c("domain", "sample")], as.integer)
    found <- .measureCells(container, place, place$sample, job, threads)
    found$cells <- which(!is.na(found$distance))
    found$distance <- found$distance[found$cells]
    found
}
