# Fits that follow the user's marks. The method is in the core's module 'marks'.

.refuseGuidance <- function(options) {
    if (options$model == "paper") {
        .abort(
            "The paper's model cannot use 'known'; leave 'model' out, or name ",
            "its domains afterwards with renameDomains()."
        )
    }
    if (!is.null(options[["k"]])) {
        .abort(
            "With 'known', the labels decide the number of domains; leave 'k' ",
            "out. 'resolution' sets how finely unmarked tissue is divided."
        )
    }
}

# The name of each domain. Its origin is the place of its label among the
# 'labels', or beyond them; those domains take the numbers that no label has.
.nameGuided <- function(origins, labels) {
    free <- origins > length(labels)
    numbers <- setdiff(as.character(seq_along(origins)), levels(labels))
    numbers <- numbers[seq_len(sum(free))]
    names <- replace(as.character(labels)[origins], free, numbers)
    factor(names, c(levels(labels), numbers))
}
