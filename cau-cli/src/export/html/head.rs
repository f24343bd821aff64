//! The start of a page.

use std::fmt;

use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest as _, Sha256};

use super::Text;

const STYLE: &str = include_str!("page.css");

/// A browser hashes a style or a script with plain line ends, so the script must have no others.
pub fn head(
    f: &mut fmt::Formatter<'_>,
    title: &Text<'_>,
    more_style: &str,
    script: Option<&str>,
) -> fmt::Result {
    let style: String = [STYLE, more_style].concat().replace('\r', "");
    writeln!(
        f,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">"
    )?;
    writeln!(
        f,
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; \
         style-src '{}'; script-src '{}'; base-uri 'none'; form-action 'none'\">",
        policy_hash(&style),
        script.map_or_else(|| "none".into(), policy_hash)
    )?;
    writeln!(
        f,
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">"
    )?;
    writeln!(f, "<title>{title}</title>\n<style>{style}</style>\n</head>")
}

/// Lets the page run exactly this script or style, and nothing that a record could smuggle in.
fn policy_hash(source: &str) -> String {
    format!("sha256-{}", BASE64_STANDARD.encode(Sha256::digest(source)))
}
