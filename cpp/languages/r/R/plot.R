#' Plot a result
#'
#' A band is drawn around its estimate, and a test shades where the band excludes the null. A
#' permutation test or a test of normality shows its statistic against its threshold. A study has a
#' panel for its means and one for each effect, and a family one for each band or test, up to 36. A
#' power is drawn along the grid, and a sample size against the number of subjects.
#'
#' @param x Any result of fairband.
#' @param ... For a band, `null`: a number or a curve to test it against. For a band or its tests,
#'   `curves`: a matrix to draw behind it; and `label`: the estimate's name in the legend.
#' @param col The colour of a band.
#' @param legend Whether to add a legend.
#' @param add Whether to draw into the current plot, without a legend.
#' @param main,xlab,ylab,xlim,ylim As for [graphics::plot.default()].
#' @return `x`, invisibly.
#' @examples
#' noise <- function(n) matrix(rnorm(2 * n), n) %*% rbind(sin(0:30 / 10), cos(0:30 / 10))
#' x <- noise(20) + rep(0:30 / 15, each = 20)
#' plot(mean_band(x, 0:30), curves = x, xlab = "day")
#' plot(mean_band(noise(20), 0:30), col = "darkorange", add = TRUE)
#' @export
plot.fairband_result <- function(x, ..., col = NULL, legend = TRUE, add = FALSE, main = NULL,
                                 xlab = NULL, ylab = NULL, xlim = NULL, ylim = NULL) {
  color <- if (!is.null(col)) grDevices::rgb(t(grDevices::col2rgb(col)), maxColorValue = 255)
  figure <- run("plot", list(result = x, color = color, legend = legend, ...))
  chosen <- list(x_label = xlab, y_label = ylab, x_limits = xlim, y_limits = ylim)
  if (length(figure$panels) > 1) {
    if (add) refuse("this figure has several panels, so it cannot be added to a plot")
    heading <- if (is.null(main)) figure$title else main
    before <- graphics::par(
      mfrow = c(figure$rows, figure$columns), mar = c(3.5, 3.5, 2, 1), mgp = c(2.2, 0.7, 0),
      oma = c(0, 0, if (identical(heading, "")) 0 else 2, 0)
    )
    on.exit(graphics::par(before))
  } else {
    chosen$title <- main
  }
  chosen <- Filter(Negate(is.null), chosen)
  for (panel in figure$panels) {
    panel[names(chosen)] <- chosen
    if (add) draw_layers(panel$layers) else draw_panel(panel, makes_room = is.null(ylim))
  }
  if (length(figure$panels) > 1) graphics::title(heading, outer = TRUE)
  invisible(x)
}

# If it `makes_room`, the view grows upwards until the legend covers no curve.
draw_panel <- function(panel, makes_room) {
  graphics::plot.new()
  set_view <- function(y) graphics::plot.window(panel$x_limits, y, xaxs = "i", yaxs = "i")
  entries <- Filter(function(layer) nzchar(layer$label), panel$layers)
  set_view(c(0, 1))
  columns <- legend_columns(entries)
  view <- panel$y_limits
  if (length(entries) > 0 && makes_room) {
    share <- min(draw_legend(entries, columns, plot = FALSE)$h, 0.5)
    view[2] <- view[1] + diff(view) / (1 - share)
  }
  set_view(view)
  draw_layers(panel$layers)
  if (length(entries) > 0) draw_legend(entries, columns)
  graphics::axis(1)
  graphics::axis(2, las = 1)
  graphics::box()
  graphics::title(panel$title, xlab = panel$x_label, ylab = panel$y_label, font.main = 1)
}

color_of <- function(layer) {
  grDevices::adjustcolor(layer$color, layer$opacity)
}

draw_layers <- function(layers) {
  edges <- graphics::par("usr")[3:4]
  for (layer in layers) {
    y <- layer$y
    y[which(y == -Inf)] <- min(edges)
    y[which(y == Inf)] <- max(edges)
    color <- color_of(layer)
    switch(layer$type,
      area = graphics::polygon(layer$x, y, col = color, border = NA),
      line = graphics::lines(layer$x, y, col = color, lty = layer$dashes, lwd = layer$width),
      dots = graphics::points(layer$x, y, col = color, pch = 20)
    )
  }
}

# The columns of the flattest legend that fits into the panel.
legend_columns <- function(entries) {
  width <- abs(diff(graphics::par("usr")[1:2]))
  fits <- function(columns) abs(draw_legend(entries, columns, plot = FALSE)$w) <= width
  columns_by_rows <- ceiling(length(entries) / seq_along(entries))
  max(1, Filter(fits, columns_by_rows))
}

# An area shows as a thick line. Returns the legend's rectangle.
draw_legend <- function(entries, columns, plot = TRUE) {
  graphics::legend("top",
    legend = vapply(entries, function(layer) layer$label, ""),
    col = vapply(entries, color_of, ""),
    lty = vapply(entries, function(layer) layer$dashes, ""),
    lwd = vapply(entries, function(layer) if (layer$type == "area") 8 else layer$width, 1),
    ncol = columns, cex = 0.8, bg = "white", box.col = "grey80", plot = plot
  )$rect
}
