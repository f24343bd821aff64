use crate::{assert_pinned, pins};

/// The planes in which Unicode 17 gives any character a class, in pieces.
fn cases() -> Vec<String> {
    let letters: Vec<char> = ('\0'..'\u{34000}')
        .chain('\u{E0000}'..'\u{E0200}')
        .collect();
    letters.chunks(2000).map(String::from_iter).collect()
}

#[test]
fn characters_have_the_same_classes() {
    let cases: Vec<String> = cases();
    let pins = pins! { text in cases, |flags: &Vec<bool>| flags.clone();
        is_alphabetic { text.chars().map(|c| c.is_alphabetic()).collect::<Vec<_>>() }
        is_numeric { text.chars().map(|c| c.is_numeric()).collect::<Vec<_>>() }
        is_alphanumeric { text.chars().map(|c| c.is_alphanumeric()).collect::<Vec<_>>() }
        is_whitespace { text.chars().map(|c| c.is_whitespace()).collect::<Vec<_>>() }
        is_uppercase { text.chars().map(|c| c.is_uppercase()).collect::<Vec<_>>() }
        is_lowercase { text.chars().map(|c| c.is_lowercase()).collect::<Vec<_>>() }
    };
    assert_pinned("char", &pins);
}

#[test]
fn strings_have_the_same_cases_and_words() {
    let cases: Vec<String> = cases();
    // As bytes, since what `Debug` escapes depends on the compiler.
    let pins = pins! { text in cases, |text: &String| blake3::hash(text.as_bytes());
        to_uppercase { text.to_uppercase() }
        to_lowercase { text.to_lowercase() }
        final_sigma { text.replace("", "Σ a").to_lowercase() + &text.replace("", "Σ ").to_lowercase() }
        split_whitespace { text.split_whitespace().collect::<Vec<_>>().join("|") }
    };
    assert_pinned("string", &pins);
}

#[test]
fn the_same_characters_are_trimmed() {
    let cases: Vec<String> = ('\0'..='\u{3000}')
        .chain(['\u{FEFF}'])
        .map(|edge| format!("{edge}a{edge}"))
        .collect();
    let pins = pins! { text in cases, |lengths: &(i64, i64, i64)| *lengths;
        lengths { (text.trim().len(), text.trim_start().len(), text.trim_end().len()) }
    };
    assert_pinned("trim", &pins);
}
