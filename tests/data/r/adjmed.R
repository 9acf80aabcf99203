# Prints adjmed_results.csv. Run it in tests/data: Rscript r/adjmed.R
# It needs remotes::install_github("zhxmath/AdjMed").
library(AdjMed)
d <- read.csv("study.csv")
mediators <- paste0("m", 1:4)
outcomes <- c(Linear = "score", Logistic = "success", Cox = "months")

rows <- list()
for (covariates in c("", "age region")) {
  for (model in names(outcomes)) {
    arguments <- list(
      X = as.matrix(d$x), M = as.matrix(d[mediators]), Y = d[[outcomes[model]]],
      Z = if (covariates == "") "null" else model.matrix(~ age + region, d)[, -1],
      Delta = if (model == "Cox") d$died else "null", Model = model
    )
    test <- do.call(AJS, arguments)
    interval <- do.call(ASobel, c(arguments, tau = 0.05))$CI_Asobel
    rows[[length(rows) + 1]] <- data.frame(
      model = tolower(model), exposure = "x", outcome = outcomes[[model]],
      event = if (model == "Cox") "died" else "", covariates, n = nrow(d), mediator = mediators,
      alpha = test$alpha_est, alpha_se = test$alpha_SE,
      beta = test$beta_est, beta_se = test$beta_SE, p_ajs = c(test$P_AJS),
      asobel_low = interval[, 1], asobel_high = interval[, 2]
    )
  }
}
write.csv(do.call(rbind, rows), stdout(), quote = FALSE, row.names = FALSE)
