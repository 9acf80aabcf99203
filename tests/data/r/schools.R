# Prints schools_results.csv. Run it in tests/data: Rscript r/schools.R
library(sandwich)
library(survival)
d <- read.csv("schools.csv")
d$arm <- relevel(factor(d$arm), "usual")

fit <- function(model, exposure, weighted) {
  d$weight <- if (weighted) d$w else 1
  given <- paste(exposure, "+ age")
  formula <- function(left) as.formula(paste(left, given))
  switch(model,
    mediator = lm(formula("m ~"), d, weights = weight),
    linear = lm(formula("score ~ m +"), d, weights = weight),
    logistic = suppressWarnings(glm(formula("success ~ m +"), binomial, d,
      weights = weight, control = list(epsilon = 1e-14)
    )),
    cox = coxph(formula("Surv(months, died) ~ m +"), d, weights = weight, model = TRUE)
  )
}

covariance <- function(fit, option) {
  if (option == "contrast") {
    return(vcov(fit))
  }
  if (inherits(fit, "coxph")) {
    groups <- if (option == "cluster") d$school else seq_len(nrow(d))
    moves <- residuals(fit, "dfbeta", collapse = groups, weighted = TRUE)
    return(structure(crossprod(moves), dimnames = dimnames(vcov(fit))))
  }
  if (option == "cluster") {
    return(vcovCL(fit, cluster = d$school, type = "HC1"))
  }
  vcovHC(fit, type = if (inherits(fit, "glm")) "HC0" else "HC3")
}

# The estimate and standard error of a sum of coefficients.
path <- function(fit, terms, v = vcov(fit)) c(sum(coef(fit)[terms]), sqrt(sum(v[terms, terms])))
row <- function(...) cat(paste(c(...), collapse = ","), "\n", sep = "")

row("option", "model", "alpha", "alpha_se", "beta", "beta_se")
for (option in c("robust", "cluster", "weights", "contrast")) {
  exposure <- if (option == "contrast") "arm" else "x"
  first <- fit("mediator", exposure, option == "weights")
  alpha <- path(first, if (option == "contrast") "armhigh" else "x", covariance(first, option))
  for (model in c("linear", "logistic", "cox")) {
    second <- fit(model, exposure, option == "weights")
    row(option, model, alpha, path(second, "m", covariance(second, option)))
  }
}
alpha <- path(lm(m ~ x + age, d), "x")
counts <- glm(visits ~ m + x + age, poisson, d, control = list(epsilon = 1e-14))
row("poisson", "from_models", alpha, path(counts, "m"))
row("slope_at_x1", "from_models", alpha, path(lm(score ~ m * x + age, d), c("m", "m:x")))
