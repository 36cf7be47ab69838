# Saving a sheet at a size that fits its rows.

# Draws on the current device, or else into `file`.
show_sheet <- function(sheet, file, width, dpi) {
  sheet$label <- readable(sheet$label)
  if (!is.null(file)) {
    return(save_sheet(sheet, file, width, dpi))
  }
  if (!is.null(width) || !is.null(dpi)) {
    kh_stop("`width` and `dpi` need a `file`")
  }
  draw_sheet(sheet)
}

save_sheet <- function(sheet, file, width, dpi) {
  type <- plot_file_type(file, dpi)
  dpi <- if (is.null(dpi)) 300 else check_count(dpi, "dpi", 50, 2400)
  if (!is.null(width) && (check_number(width, "width") < 2 || width > 50)) {
    kh_stop("`width` must be from 2 to 50 inches")
  }
  # The file is only touched once the whole plot has been drawn.
  draft <- tempfile(fileext = paste0(".", type))
  on.exit(unlink(draft))
  size <- on_device(type, draft, c(1, 1), dpi, sheet_size(sheet, width))
  if (type %in% c("png", "tiff") && max(size) * dpi > 32000) {
    kh_stop("The plot is too large for a ", type, " file; lower `dpi`, or save it as pdf or svg")
  }
  on_device(type, draft, size, dpi, draw_sheet(sheet))
  if (!suppressWarnings(file.copy(draft, file, overwrite = TRUE, copy.mode = FALSE))) {
    kh_stop("`file` could not be written: ", file)
  }
}

plot_file_type <- function(file, dpi) {
  types <- c(png = "png", tif = "tiff", tiff = "tiff", pdf = "pdf", svg = "svg", eps = "eps")
  type <- unname(types[tolower(sub("^[^.]*$|.*[.]", "", basename(check_word(file, "file"))))])
  if (is.na(type)) {
    kh_stop("`file` must end in .png, .tiff, .pdf, .svg or .eps")
  }
  if (!dir.exists(dirname(file)) || dir.exists(file)) {
    kh_stop("`file` must name a file in a folder that exists: ", file)
  }
  if (!is.null(dpi) && !type %in% c("png", "tiff")) {
    kh_stop("`dpi` is only for png and tiff files")
  }
  type
}

# A given width may need smaller text, and the height follows that.
sheet_size <- function(sheet, width) {
  graphics::par(ps = usual_points())
  if (is.null(width)) {
    width <- usual_width(sheet)
  }
  largest_layout(sheet, c(width, Inf), graphics::par("ps"))
  c(width, usual_height(sheet, width))
}

# Evaluates `code` on a device of its own, and goes back to the user's.
on_device <- function(type, path, size, dpi, code) {
  previous <- grDevices::dev.cur()
  open_device(type, gsub("%", "%%", path, fixed = TRUE), size[1], size[2], dpi)
  own <- grDevices::dev.cur()
  on.exit({
    grDevices::dev.off(own)
    if (previous > 1) grDevices::dev.set(previous)
  })
  code
}

# Cairo embeds its fonts, and has the letters of every language.
open_device <- function(type, path, width, height, dpi) {
  has_cairo <- isTRUE(capabilities("cairo")[[1]])
  if (!has_cairo && type %in% c("svg", "eps")) {
    kh_stop("This R has no cairo, which ", type, " files need; save the plot as pdf")
  }
  device <- switch(type,
    png = grDevices::png, tiff = grDevices::tiff, svg = grDevices::svg, eps = grDevices::cairo_ps,
    pdf = if (has_cairo) grDevices::cairo_pdf else grDevices::pdf
  )
  options <- c(
    if (type %in% c("png", "tiff")) list(units = "in", res = dpi),
    if (type == "tiff") list(compression = "lzw")
  )
  do.call(device, c(list(path, width = width, height = height, pointsize = 11), options))
}
