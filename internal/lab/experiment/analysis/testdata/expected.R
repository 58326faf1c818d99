# Writes the fixtures: data from a seeded generator, and what R makes of them.
#
#   cd internal/lab/experiment/analysis/testdata && Rscript expected.R
#
# R 4.2.2, from Debian 12's r-base-core, r-cran-nortest and r-cran-lmtest.
set.seed(1)
out <- file("expected.txt", "w")
put <- function(key, ...) writeLines(paste0(key, "\t", paste(sprintf("%.15g", c(...)), collapse = " ")), out)

# The ANOVA-type statistic by its matrix formulas, with every matrix written out.
projection <- function(d, factors, term) Reduce(kronecker, lapply(factors, function(f) {
  a <- nlevels(d[[f]])
  if (f %in% term) diag(a) - 1 / a else matrix(1 / a, a, a)
}))
tr <- function(m) sum(diag(m))
ats <- function(d, factors, term) {
  cell <- interaction(d[factors], lex.order = TRUE)
  N <- nrow(d); r <- rank(d$y); n <- as.vector(table(cell))
  p <- (tapply(r, cell, mean) - 0.5) / N
  V <- N * diag(as.vector(tapply(r, cell, var)) / N^2 / n)
  M <- projection(d, factors, term); D <- diag(diag(M))
  f <- N * drop(t(p) %*% M %*% p) / tr(D %*% V)
  f1 <- tr(D %*% V)^2 / tr(M %*% V %*% M %*% V)
  f0 <- tr(D %*% V)^2 / tr(D %*% D %*% V %*% V %*% diag(1 / (n - 1)))
  c(f, f1, f0, pf(f, f1, f0, lower.tail = FALSE))
}
ats_repeated <- function(d, factors, term) {
  y <- na.omit(tapply(d$y, list(d$block, interaction(d[factors], lex.order = TRUE)), mean))
  n <- nrow(y); r <- (matrix(rank(y), n) - 0.5) / length(y)
  p <- colMeans(r); V <- cov(r); M <- projection(d, factors, term)
  f <- n * drop(t(p) %*% M %*% p) / tr(M %*% V)
  f1 <- tr(M %*% V)^2 / tr(M %*% V %*% M %*% V)
  c(f, f1, (n - 1) * f1, pf(f, f1, (n - 1) * f1, lower.tail = FALSE))
}

study <- function(name, d, order, rank_test = NULL) {
  write.csv(d, paste0(name, ".csv"), row.names = FALSE, quote = FALSE)
  key <- function(...) paste(name, ...)
  factors <- setdiff(names(d), c("block", "seed", "y"))
  for (f in c("block", factors)) d[[f]] <- factor(d[[f]], unique(d[[f]]))
  blocked <- nlevels(d$block) > 1
  terms <- unlist(lapply(1:order, function(k) combn(factors, k, simplify = FALSE)), recursive = FALSE)
  fit <- function(terms, blocks = blocked) lm(reformulate(c("1", if (blocks) "block", sapply(terms, paste, collapse = ":"), recursive = TRUE), "y"), d)
  full <- fit(terms)
  line <- function(label, without, with) {
    a <- anova(without, with); ss <- a$`Sum of Sq`[2]; df <- a$Df[2]
    f <- ss / df / sigma(full)^2
    if (df > 0) put(key("anova", label), ss, f, df, full$df.residual, pf(f, df, full$df.residual, lower.tail = FALSE))
  }
  if (blocked) line("block", fit(terms, FALSE), full)
  for (term in terms) { # type II: against all the terms that do not contain it
    rest <- Filter(function(other) !all(term %in% other), terms)
    line(paste(term, collapse = ":"), fit(rest), fit(c(rest, list(term))))
    if (!is.null(rank_test)) put(key("ats", paste(term, collapse = ":")), rank_test(d, factors, term))
  }
  put(key("fit"), deviance(full), summary(full)$r.squared, summary(full)$adj.r.squared)

  e <- resid(full)
  with(shapiro.test(e), put(key("shapiro"), statistic, 0, 0, p.value))
  with(nortest::ad.test(e), put(key("anderson"), statistic, 0, 0, p.value))
  x <- model.matrix(full)[, !is.na(coef(full))]
  with(lmtest::dwtest(d$y ~ x - 1, alternative = "two.sided", exact = FALSE), put(key("durbin"), statistic, 0, 0, p.value))
  levene <- function(label, g) {
    a <- anova(lm(abs(e - ave(e, g, FUN = median)) ~ g))
    put(key(label), a$`F value`[1], a$Df, a$`Pr(>F)`[1])
  }
  cell <- interaction(d[factors], drop = TRUE)
  if (max(table(cell)) >= 3) levene("Levene", cell) else for (f in factors) levene(paste("Levene, by", f), d[[f]])

  interval <- function(x) with(t.test(x), c(estimate, conf.int))
  for (f in factors) {
    set <- interaction(d[c(setdiff(factors, f), if (blocked) "block" else "seed")], drop = TRUE)
    y <- tapply(d$y, list(set, d[[f]]), mean)
    with(friedman.test(na.omit(y)), put(key("friedman", f), statistic, parameter, 0, p.value))
    last <- nlevels(d[[f]]); at <- d[as.integer(d[[f]]) == last, ]
    put(key("mean", f), interval(if (blocked) na.omit(tapply(at$y, at$block, mean)) else at$y))
    unit <- if (blocked) d$block[match(levels(set), set)] else levels(set)
    both <- complete.cases(y[, c(1, last)])
    a <- na.omit(tapply(y[both, last], unit[both], mean)); b <- na.omit(tapply(y[both, 1], unit[both], mean))
    put(key("gap", f), interval(a - b), interval(100 * (a - b) / b))
  }
}

design <- function(blocks, seeds, ..., digits = 3, noise = rnorm) {
  d <- rev(expand.grid(rev(list(block = 1:blocks, ..., seed = 1:seeds))))
  d$y <- round(50 + 5 * d$block + 2 * d$A + d$A * d$B / 2 + (1 + d$B) * noise(nrow(d)), digits)
  d
}
with_block <- function(d, factors, term) ats(d, c(factors, "block"), term)

study("balanced", design(3, 2, A = 1:3, B = 1:2, C = 1:2), 3, with_block)
d <- design(4, 1, A = 1:3, B = 1:3, digits = 0, noise = rexp)
study("tied", d[-20, ], 2, ats_repeated)
d <- design(1, 6, A = 1:3, B = 1:4, digits = 0, noise = rexp)
study("unbalanced", d[-c(2, 3, 9, 20, 21, 22, 47, 70), ], 2, ats)
d <- design(4, 2, A = 1:3, B = 1:3, C = 1:2)
d <- d[!(d$A == 1 & d$B == 1) & !(d$A == 3 & d$B == 2 & d$C == 2), ]
study("empty", d[-sample(nrow(d), 15), ], 3)
study("single", design(1, 1, A = 1:2, B = 1:2, C = 1:2, D = 1:2), 2)

# Each branch of the two tests of normality.
for (n in c(3, 4, 5, 6, 8, 11, 12, 30, 200)) for (law in c("rnorm", "runif", "rexp")) {
  x <- round(get(law)(n), 3); name <- paste0(law, n)
  put(paste("sample", name), x)
  with(shapiro.test(x), put(paste(name, "shapiro"), statistic, 0, 0, p.value))
  if (n >= 8) with(nortest::ad.test(x), put(paste(name, "anderson"), statistic, 0, 0, p.value))
}
with(nortest::ad.test(c(1e6, 1:2999)), put("outlier", statistic))
with(shapiro.test(sqrt(1:5000)), put("roots", statistic, 0, 0, p.value))
close(out)
