//! Users' text. Any script stays readable; what a terminal could act on, or what could hide or
//! reorder other text, is escaped.

/// More marks than any script puts on one letter would only cover the lines around.
const MAX_MARKS: usize = 4;

pub(crate) fn prefix(text: &str, bytes: usize) -> &str {
    (0..=bytes.min(text.len()))
        .rev()
        .find_map(|end| text.get(..end))
        .unwrap_or("")
}

/// The text in quotes, cut if it is long.
pub(crate) fn quoted(text: &str, bytes: usize) -> String {
    let shown: &str = prefix(text, bytes);
    let rest: &str = if shown.len() < text.len() { "…" } else { "" };
    format!("\"{}\"{rest}", escape(shown, &['\\', '"']))
}

/// The same, without the quotes.
pub(crate) fn escaped(text: &str, bytes: usize) -> String {
    let shown: &str = prefix(text, bytes);
    escape(shown, &['\\']) + if shown.len() < text.len() { "…" } else { "" }
}

/// Escapes everything that a terminal could act on or that would not show, line ends included.
/// Text that is escaped already stays as it is.
#[cfg(feature = "records")]
#[must_use]
pub fn harmless(text: &str) -> String {
    escape(text, &[])
}

fn is_printable(letter: char) -> bool {
    matches!(letter, ' '..='~') || letter.escape_debug().len() == 1
}

/// Whether it combines with the letter before it. Rust escapes those only at the start of a text.
fn is_mark(letter: char) -> bool {
    let pair: String = ['a', letter].into_iter().collect();
    pair.escape_debug().count() == 2
}

/// Whether it has no shape of its own, and only changes that of its neighbours.
fn is_shaping(letter: char) -> bool {
    matches!(letter, '\u{34F}' | '\u{17B4}' | '\u{17B5}' | '\u{180B}'..='\u{180F}'
        | '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}')
}

/// `also` are the printable characters to escape.
fn escape(text: &str, also: &[char]) -> String {
    let mut shown: String = String::with_capacity(text.len());
    // The last letter that stands for itself, and how many marks it has.
    let (mut base, mut marks): (Option<char>, usize) = (None, 0);
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        if is_printable(letter) && !also.contains(&letter) {
            (base, marks) = (Some(letter), 0);
            shown.push(letter);
            continue;
        }
        let is_of_script = |own: &char| !own.is_ascii() && is_printable(*own);
        let belongs: bool = base.is_some_and(|base| match letter {
            '\u{200C}' | '\u{200D}' => !base.is_ascii() && letters.peek().is_some_and(is_of_script),
            _ if is_shaping(letter) => !base.is_ascii() && marks == 0,
            _ => (base.is_alphabetic() || !base.is_ascii()) && is_mark(letter),
        });
        if belongs && marks < MAX_MARKS {
            marks += 1;
            shown.push(letter);
        } else {
            base = None;
            shown.extend(letter.escape_debug());
        }
    }
    shown
}
