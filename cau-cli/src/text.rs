//! Small helpers for text that people read.

pub use cau_runtime::report::harmless;

/// At most this many characters, the last of them `…` if some are left out.
pub fn cut(text: &str, characters: usize) -> String {
    if text.chars().nth(characters).is_none() {
        return text.into();
    }
    let kept = text.chars().take(characters.saturating_sub(1));
    kept.chain(['…']).collect()
}

/// Such as `1 entry` and `12,000 entries`.
pub fn counted(count: u64, one: &str, several: &str) -> String {
    let noun = if count == 1 { one } else { several };
    format!("{} {noun}", indicatif::HumanCount(count))
}

/// A recorded result, or the kind of a recorded failure.
pub fn outcome(outcome: &Result<String, String>) -> String {
    match outcome {
        Ok(result) => result.clone(),
        Err(kind) => format!("failed: {kind}"),
    }
}

/// JSON on one line, in which nothing acts on a terminal.
pub fn json_line(value: &serde_json::Value) -> String {
    let is_touchy = |letter: char| matches!(letter, '\u{7F}'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let text: String = value.to_string();
    if !text.contains(is_touchy) {
        return text;
    }
    text.chars()
        .map(|letter| {
            if is_touchy(letter) {
                format!("\\u{:04x}", u32::from(letter))
            } else {
                letter.into()
            }
        })
        .collect()
}
