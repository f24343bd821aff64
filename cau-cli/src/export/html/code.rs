//! Finds the structure in printed code. Nothing inside a literal counts as structure.

use std::collections::HashMap;

/// A block stays on its line if it is short and fits.
const SHORT_BLOCK_BYTES: usize = 48;
const LINE_BYTES: usize = 88;
const MAX_INDENT: usize = 12;

/// Each character with its offset, and whether it stands outside every literal.
fn characters(code: &str) -> impl Iterator<Item = (usize, char, bool)> {
    let (mut quote, mut is_escaped): (Option<char>, bool) = (None, false);
    code.char_indices().map(move |(offset, character)| {
        let is_outside = quote.is_none();
        match (quote, character) {
            _ if is_escaped => is_escaped = false,
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) if open == character => quote = None,
            (None, '"' | '\'') => quote = Some(character),
            _ => {}
        }
        (offset, character, is_outside)
    })
}

/// The length of each block by its offset. One that the text is cut within has none.
fn block_lengths(code: &str) -> HashMap<usize, usize> {
    let (mut open, mut lengths): (Vec<usize>, HashMap<usize, usize>) = Default::default();
    for (offset, character, is_outside) in characters(code) {
        match (is_outside, character) {
            (true, '{') => open.push(offset),
            (true, '}') => lengths.extend(open.pop().map(|start| (start, offset - start))),
            _ => {}
        }
    }
    lengths
}

/// `line` is the text before the block's content.
fn stays_on_line(line: &str, length: usize) -> bool {
    let follows_broken_branch = line.trim_start().starts_with("} else");
    length <= SHORT_BLOCK_BYTES && line.len() + length <= LINE_BYTES && !follows_broken_branch
}

/// Gives each statement and each arm of a long block a line. Only white space changes.
pub fn laid_out(code: &str) -> String {
    let lengths = block_lengths(code);
    let (mut text, mut line_start): (String, usize) = (String::new(), 0);
    // For each open bracket, whether its content is broken into lines.
    let mut brackets: Vec<bool> = Vec::new();
    let (mut indent, mut is_line_due): (usize, bool) = (0, false);
    for (offset, character, is_outside) in characters(code) {
        if is_outside && matches!(character, '}' | ')' | ']') && brackets.pop() == Some(true) {
            (indent, is_line_due) = (indent - 1, true);
        }
        if is_line_due && character == ' ' {
            continue;
        }
        if std::mem::take(&mut is_line_due) {
            text.truncate(text.trim_end().len());
            text.push('\n');
            line_start = text.len();
            text += &"    ".repeat(indent.min(MAX_INDENT));
        }
        text.push(character);
        match (is_outside, character) {
            (true, '{' | '(' | '[') => {
                let stays = |&length: &usize| stays_on_line(&text[line_start..], length);
                is_line_due = character == '{' && !lengths.get(&offset).is_some_and(stays);
                indent += usize::from(is_line_due);
                brackets.push(is_line_due);
            }
            (true, '\n') => line_start = text.len(),
            (true, ';') => is_line_due = brackets.last() != Some(&false),
            (true, ',') => {
                is_line_due = brackets.last() == Some(&true) && !ends_in_parameters(&text)
            }
            _ => {}
        }
    }
    text
}

/// Whether the text stops between the bars of `|a, b|`.
fn ends_in_parameters(text: &str) -> bool {
    let is_of_list =
        |character: char| character.is_alphanumeric() || matches!(character, '_' | ',' | ' ');
    let before = text.trim_end_matches(is_of_list);
    before.ends_with('|') && !text[before.len()..].starts_with(' ')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_blocks_are_broken_and_literals_are_left_alone() {
        let code = r#"!{ let f = |a, b| g(a, '{'); match f("\"; }", 1) { Some(long_name) => { a; b }, None => other_name } }"#;
        let expected = r#"!{
    let f = |a, b| g(a, '{');
    match f("\"; }", 1) {
        Some(long_name) => { a; b },
        None => other_name
    }
}"#;
        assert_eq!(laid_out(code), expected);
    }
}
