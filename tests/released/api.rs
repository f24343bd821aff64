//! The names that `cau` exports, read from its source, so that none is added or lost unnoticed.

use std::path::Path;

use syn::{ImplItem, Item, Type, UseTree, Visibility};

fn items(path: &Path) -> Vec<Item> {
    if path.is_dir() {
        let entries = std::fs::read_dir(path).unwrap();
        return (entries.flat_map(|entry| items(&entry.unwrap().path()))).collect();
    }
    let source = std::fs::read_to_string(path).unwrap();
    syn::parse_file(&source).unwrap().items
}

fn imported(tree: &UseTree) -> Vec<String> {
    match tree {
        UseTree::Path(path) => imported(&path.tree),
        UseTree::Group(group) => group.items.iter().flat_map(imported).collect(),
        UseTree::Name(name) => vec![name.ident.to_string()],
        UseTree::Rename(_) | UseTree::Glob(_) => panic!("export each item under its own name"),
    }
}

fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

/// A type's name, with its public methods or its variants.
fn members(item: &Item) -> Option<(String, Vec<String>)> {
    match item {
        Item::Enum(own) if is_public(&own.vis) => {
            let variants = own.variants.iter().map(|own| own.ident.to_string());
            Some((own.ident.to_string(), variants.collect()))
        }
        Item::Impl(block) => {
            let Type::Path(owner) = &*block.self_ty else {
                return None;
            };
            let methods = block.items.iter().filter_map(|item| match item {
                ImplItem::Fn(own) if is_public(&own.vis) => Some(own.sig.ident.to_string()),
                ImplItem::Const(own) if is_public(&own.vis) => Some(own.ident.to_string()),
                _ => None,
            });
            let name = owner.path.segments.last()?.ident.to_string();
            Some((name, methods.collect()))
        }
        _ => None,
    }
}

#[test]
fn the_public_names_are_those_of_the_snapshot() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut found = Vec::new();
    for item in items(&root.join("src/lib.rs")) {
        match item {
            Item::Use(own) if is_public(&own.vis) => found.extend(imported(&own.tree)),
            Item::Macro(own) => found.extend(own.ident.map(|name| format!("{name}!"))),
            _ => {}
        }
    }
    let sources = ["cau-runtime/src", "cau-archive/src/api"].map(|own| items(&root.join(own)));
    for (owner, members) in sources.iter().flatten().filter_map(members) {
        if found.contains(&owner) {
            found.extend(members.iter().map(|member| format!("{owner}::{member}")));
        }
    }
    found.sort();
    found.dedup();
    crate::matches_snapshot("api.txt", &found);
}
