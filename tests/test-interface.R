test_that("nothing has vanished from the released interface", {
  library(khpool)
  source("interface.R", local = TRUE)
  released <- readLines("released-interface.txt")
  expect_setequal(sub(" .*", "", released), c("R", "Java", "flag", "JSON"))
  current <- list_interface(tools_jar, file.path(root, "examples"))
  expect_identical(setdiff(released, current), character())
})
