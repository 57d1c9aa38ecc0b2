directSpari <- function(truth, domain, coords) {
    unit <- apply(coords, 2L, function(v) (v - min(v)) / diff(range(v)))
    d <- as.vector(stats::dist(unit))
    inTruth <- as.vector(stats::dist(truth)) == 0
    inDomain <- as.vector(stats::dist(domain)) == 0
    f <- 0.8 * exp(-d^2)
    h <- 0.8 - f
    score <- ifelse(inTruth == inDomain, 1, ifelse(inDomain, f, h) * (d > 0))
    p <- mean(inTruth)
    q <- mean(inDomain)
    chance <- p * q + (1 - p) * (1 - q) +
        (1 - p) * q * mean(f) + p * (1 - q) * mean(h)
    (mean(score) - chance) / (1 - chance)
}

test_that("scores match scikit-learn and the spARI package", {
    expected <- utils::read.csv(sharedPath("reference", "paper_scores.csv"))
    cells <- utils::read.csv(
        sharedPath("reference", "paper_predictions.csv.gz")
    )
    expect_setequal(cells$section, expected$section)
    for (i in seq_len(nrow(expected))) {
        own <- cells[cells$section == expected$section[[i]], ]
        scores <- compareDomains(own$label, own$domain, own[c("x", "y")])[1:5]
        expect_lt(max(abs(scores - unlist(expected[i, names(scores)]))), 1e-6)
    }
})

test_that("ARI equals mclust's", {
    skip_if_not_installed("mclust")
    set.seed(1)
    for (k in c(2, 9, 150)) {
        truth <- sample(k, 300, TRUE)
        domain <- ifelse(runif(300) < 0.6, truth, sample(5, 300, TRUE))
        expect_equal(
            compareDomains(truth, domain)[["ari"]],
            mclust::adjustedRandIndex(truth, domain)
        )
    }
})

test_that("spARI equals its definition, also with duplicate positions", {
    set.seed(2)
    for (digits in c(0, 0, 8, 8)) {
        coords <- round(cbind(runif(150, 0, 6), rnorm(150, 1e4, 2)), digits)
        truth <- as.integer(cut(coords[, 1L], 4))
        domain <- ifelse(runif(150) < 0.6, truth, sample(6, 150, TRUE))
        expect_equal(
            compareDomains(truth, domain, coords)[["spari"]],
            directSpari(truth, domain, coords),
            tolerance = 1e-11
        )
    }
})

test_that("Moran's I equals the direct formula, however domains are named", {
    set.seed(3)
    coords <- matrix(runif(400), 200)
    domain <- cut(coords[, 1L] + rnorm(200, sd = 0.1), 4)
    graph <- .spatialGraph(list(coords = coords, sample = gl(1, 200)))
    graph <- .portableGraph(graph)$edges
    w <- matrix(0, 200, 200)
    w[cbind(rep(1:200, diff(graph$offsets)), graph$neighbours + 1L)] <- 1
    z <- scale(stats::model.matrix(~ 0 + domain), scale = FALSE)
    direct <- mean(200 / sum(w) * colSums(z * (w %*% z)) / colSums(z^2))
    for (labels in list(domain, c(3, 1, 4, 2)[domain])) {
        expect_equal(compareDomains(domain, labels, coords)[["moran"]], direct)
    }
})

test_that("cells with a missing label or position are left out", {
    set.seed(4)
    coords <- matrix(runif(200), 100)
    truth <- sample(letters[1:3], 100, TRUE)
    domain <- sample(4, 100, TRUE)
    clean <- compareDomains(truth[-(1:4)], domain[-(1:4)], coords[-(1:4), ])
    truth[1:2] <- c(NA, "")
    domain[3] <- NA
    coords[4, 2] <- NA
    expect_identical(compareDomains(factor(truth), domain, coords), clean)
})

test_that("a single domain has defined scores", {
    coords <- expand.grid(1:4, 1:4)
    one <- rep(1, 16)
    two <- rep(1:2, 8)
    expect_equal(unname(compareDomains(one, one, coords)), c(rep(1, 5), NA))
    expect_equal(unname(compareDomains(two, one, coords)[-5]), c(rep(0, 4), NA))
    expect_equal(unname(compareDomains(one, two)), c(0, 0, 0, 1, NA, NA))
})

test_that("bad arguments are named", {
    refused <- function(call, name) {
        expect_error(call, name, class = "bayscError")
    }
    refused(compareDomains(1:3, 1:4), "'domain' has 4")
    refused(compareDomains(1:3, NULL), "'domain' must")
    refused(compareDomains(list(1, 2), 1:2), "'truth' must")
    refused(compareDomains(c(1, NA), 1:2), "at least two")
    refused(compareDomains(1:3, 1:3, 1:3), "'coords' must")
    refused(compareDomains(1:3, 1:3, matrix(1, 3, 2)), "one position")
})
