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

# Its code and the values that it holds, without what changes as R runs it.
.functionRecord <- function(x) {
    if (is.environment(x)) {
        return(NULL)
    }
    if (!is.function(x)) {
        return(x)
    }
    held <- if (.isUsersFunction(x)) as.list(environment(x), all.names = TRUE)
    list(deparse(x), lapply(held[sort(names(held))], .functionRecord))
}
