//! The HTML report and the SVG plots of facloc.
