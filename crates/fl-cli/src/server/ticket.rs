//! Hands the address to a browser. Every user of a machine can read a command line, so the token
//! goes in a file that only this one can read.

use std::io::{self, Write};

use tempfile::TempPath;

/// Opens `address` in the usual browser, which needs the file that is returned until it has loaded.
pub(crate) fn open_in_browser(address: &str) -> io::Result<TempPath> {
    let mut file = tempfile::Builder::new().prefix("facloc-").suffix(".html").tempfile()?;
    write!(
        file,
        "<!doctype html>\n<title>facloc</title>\n\
         <meta http-equiv=\"refresh\" content=\"0;url={address}\">\n\
         <a href=\"{address}\">Open the live page</a>\n"
    )?;
    let path = file.into_temp_path();
    open::that_detached(&path)?;
    Ok(path)
}
