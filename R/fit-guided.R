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

# The 'placeless' labels of the 'marks' have no tissue of their own.
.reportPlaceless <- function(marks, placeless, verbose) {
    text <- paste0(
        "The cells marked as ", .quoted(placeless), " share no tissue, so ",
        ngettext(length(placeless), "that label stays", "those labels stay"),
        " where drawn."
    )
    share <- mean(stats::na.omit(marks) %in% placeless)
    if (length(placeless) > 1L && share > 0.5) {
        .warn(
            "The data contradict most of the marks. ", text, " Check that ",
            "they were drawn on this section, at its scale and the same way up."
        )
    } else {
        .inform(verbose && length(placeless), text)
    }
}
