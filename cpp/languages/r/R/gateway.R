# Calls a function of the core, and raises its warnings and errors as conditions of the caller.
run <- function(name, arguments, call = sys.call(sys.parent())) {
  reply <- .Call(fairband_answer, name, arguments)
  if (!is.null(reply$error)) {
    refuse(reply$error[[1]], code = names(reply$error), call = call)
  }
  for (i in seq_along(reply$warnings)) {
    warning(new_condition("warning", names(reply$warnings)[i], reply$warnings[[i]], call))
  }
  reply$result
}

new_condition <- function(type, code, message, call) {
  structure(
    list(message = message, call = call, code = code),
    class = c(paste0("fairband_", c(code, type)), type, "condition")
  )
}

refuse <- function(..., code = "invalid_option", call = NULL) {
  stop(new_condition("error", code, paste0(...), call))
}
