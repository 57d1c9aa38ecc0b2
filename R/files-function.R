# The user's function, as workers run it and as kept work remembers it.

# The function, holding the variables that it would find in this session alone.
.portableFunction <- function(user, seen = character()) {
    if (!.isUsersFunction(user)) {
        return(user)
    }
    home <- new.env(parent = environment(user))
    used <- globals::cleanup(globals::globalsOf(
        user, environment(user), mustExist = FALSE, recursive = FALSE
    ))
    for (name in setdiff(names(used), c(seen, .changedVariables(body(user))))) {
        home[[name]] <- .portableFunction(used[[name]], c(seen, name))
    }
    environment(user) <- home
    user
}

.isUsersFunction <- function(x) {
    is.function(x) && !is.primitive(x) && !isS4(x) &&
        !isNamespace(environment(x))
}

.changedVariables <- function(code) {
    if (!is.call(code)) {
        return(NULL)
    }
    own <- if (identical(code[[1L]], quote(`<<-`))) all.vars(code[[2L]])[1L]
    c(own, unlist(lapply(as.list(code), .changedVariables)))
}

# The variables in whose parts some 'code' assigns, as in log$calls <- 1.
.assignedInto <- function(code) {
    if (!is.call(code)) {
        return(NULL)
    }
    assigns <- identical(code[[1L]], quote(`<-`)) && is.call(code[[2L]])
    own <- if (assigns) all.vars(code[[2L]])[1L]
    c(own, unlist(lapply(as.list(code), .assignedInto)))
}

# Its code and the values that it holds, without what changes as R runs it.
.functionRecord <- function(x, seen = list()) {
    if (is.environment(x)) {
        # Packages and the session have names.
        if (nzchar(environmentName(x)) || any(vapply(seen, identical, NA, x))) {
            return(NULL)
        }
        held <- as.list(x, all.names = TRUE, sorted = TRUE)
        return(lapply(held, .functionRecord, c(seen, x)))
    }
    if (!is.function(x)) {
        return(x)
    }
    held <- if (.isUsersFunction(x)) {
        as.list(environment(x), all.names = TRUE, sorted = TRUE)
    }
    logs <- names(held) %in% .assignedInto(body(x)) &
        vapply(held, is.environment, NA)
    list(deparse(x), lapply(held[!logs], .functionRecord, seen))
}

# The files that a .portableFunction() names in its code or in its variables.
.namedFiles <- function(user) {
    text <- function(x) {
        if (.isUsersFunction(x)) {
            x <- list(formals(x), body(x), as.list(environment(x)))
        }
        if (is.character(x) && length(x) == 1L) {
            x
        } else if (is.call(x) || (is.list(x) && !is.object(x))) {
            unlist(lapply(as.list(x), text), use.names = FALSE)
        }
    }
    paths <- as.character(text(user))
    normalizePath(paths[utils::file_test("-f", paths)])
}
