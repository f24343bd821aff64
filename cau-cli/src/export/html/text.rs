//! Users' text in a page.

use std::fmt;

/// Prints as text, in an element or a quoted attribute.
pub struct Text<'t>(pub &'t str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            _ => fmt::Write::write_char(f, character),
        })
    }
}

/// The same in an element. Words that run from right to left are isolated, since they would
/// otherwise swap the operands around them.
pub struct Code<'t>(pub &'t str);

fn runs_leftwards(letter: char) -> bool {
    matches!(letter, '\u{590}'..='\u{8FF}' | '\u{FB1D}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}'
        | '\u{10800}'..='\u{10FFF}' | '\u{1E800}'..='\u{1EFFF}')
}

impl fmt::Display for Code<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_code = |letter: char| letter == '→' || letter.is_ascii_punctuation();
        let mut rest: &str = self.0;
        while let Some(start) = rest.find(runs_leftwards) {
            let (before, from): (&str, &str) = rest.split_at(start);
            let words: &str = from.split(is_code).next().unwrap_or(from);
            let words: &str = words.trim_end_matches(|letter| !runs_leftwards(letter));
            write!(f, "{}<bdi>{}</bdi>", Text(before), Text(words))?;
            rest = &from[words.len()..];
        }
        Text(rest).fmt(f)
    }
}
