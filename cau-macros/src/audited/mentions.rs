//! The names in tokens whose meaning the macro cannot know.

use proc_macro2::{Ident, Spacing, TokenStream, TokenTree};

use crate::syntax::plain;

#[derive(Default)]
pub(super) struct Mentions {
    /// What may be a variable, and whether it ever stands without a field after it.
    pub variables: Vec<(Ident, bool)>,
    pub fields: Vec<String>,
}

fn is_mark(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(own)) if own.as_char() == mark)
}

impl Mentions {
    pub fn search(&mut self, tokens: TokenStream) {
        let all: Vec<TokenTree> = tokens.into_iter().collect();
        for (index, token) in all.iter().enumerate() {
            let before = |distance: usize| all.get(index.checked_sub(distance)?);
            let is_dot_after: bool = matches!(all.get(index + 1), Some(TokenTree::Punct(own)) if own.as_char() == '.' && own.spacing() == Spacing::Alone);
            let is_field: bool = is_mark(before(1), '.') && !is_mark(before(2), '.');
            match token {
                TokenTree::Group(group) => self.search(group.stream()),
                TokenTree::Ident(name) if is_field => self.fields.push(plain(name)),
                TokenTree::Literal(number) if is_field => self.fields.push(number.to_string()),
                // A key or a path.
                TokenTree::Ident(_) if is_mark(all.get(index + 1), ':') => {}
                TokenTree::Ident(name) => self.add(name.clone(), !is_dot_after),
                TokenTree::Literal(template) => {
                    for hole in template.to_string().replace("{{", "").split('{').skip(1) {
                        if let Ok(mut name) = syn::parse_str::<Ident>(
                            hole.split([':', '}']).next().unwrap_or_default(),
                        ) {
                            name.set_span(template.span());
                            self.add(name, true);
                        }
                    }
                }
                TokenTree::Punct(_) => {}
            }
        }
    }

    fn add(&mut self, name: Ident, is_whole: bool) {
        match self.variables.iter_mut().find(|own| own.0 == name) {
            Some(known) => known.1 |= is_whole,
            None => self.variables.push((name, is_whole)),
        }
    }
}
