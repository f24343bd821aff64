use super::*;

fn parse(builder: &mut Builder, text: &mut &str) -> Node {
    let (name, rest) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
    *text = rest;
    let mut parts = Vec::new();
    if text.starts_with('(') {
        while !text.starts_with(')') {
            *text = text[1..].trim_start();
            parts.push(parse(builder, text));
        }
        *text = &text[1..];
    }
    match name {
        "r" => Node::REFL,
        "β" => builder.step(Node::REFL, Rule::Beta),
        "β!" => builder.step(Node::REFL, Rule::BetaBang),
        "ti" => builder.step(Node::REFL, Rule::Inspect),
        "δ" => builder.step(Node::REFL, Rule::Delta),
        "t" => builder.then(parts[0], parts[1]),
        "app" => builder.app(parts[0], parts[1]),
        "let!" => builder.let_bang(parts[0], parts[1]),
        "lam" => builder.lam(parts[0]),
        "tb" => {
            parts.push(Node::REFL);
            builder.branches(&parts.try_into().unwrap(), false)
        }
        _ => panic!("unknown trail {name}"),
    }
}

fn trail(mut text: &str) -> Trail {
    let mut builder = Builder::new(true);
    let root = parse(&mut builder, &mut text);
    builder.finish(root)
}

#[test]
fn the_vectors_reach_their_normal_forms() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../tests/vectors/normal-forms.jsonl"
    );
    let vectors = std::fs::read_to_string(path).unwrap();
    assert_eq!(vectors.lines().count(), 100);
    for line in vectors.lines() {
        let strings: Vec<_> = line.split('"').collect();
        let (raw, normal) = (strings[3], strings[7]);
        assert_eq!(trail(raw).to_string(), normal);
        assert_eq!(trail(raw), trail(normal));
    }
}

#[test]
fn trails_with_the_same_steps_in_other_places_differ() {
    assert_ne!(trail("app(β, r)"), trail("app(r, β)"));
    assert_ne!(trail("t(β, δ)"), trail("t(δ, β)"));
}
