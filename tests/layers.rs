//! Imports run one way: no crate has a circle among its top-level modules, and the runtime's are the
//! layers that docs/architecture.md lists.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// For each top-level module, the others that it names.
type Imports = BTreeMap<String, BTreeSet<String>>;

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    (fs::read_dir(folder).unwrap()).map(|entry| entry.unwrap().path())
}

/// The first names of the paths that start at the crate's root, in a module `depth` levels below it.
fn from_root(tokens: TokenStream, depth: usize, names: &mut BTreeSet<String>) {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let is = |at: usize, text: &str| tokens.get(at).is_some_and(|own| own.to_string() == text);
    for (at, token) in tokens.iter().enumerate() {
        let steps = match token {
            TokenTree::Group(group) => {
                let is_module = at >= 2 && is(at - 2, "mod");
                from_root(group.stream(), depth + usize::from(is_module), names);
                continue;
            }
            _ if is(at, "crate") => 1,
            _ if (0..depth).all(|step| is(at + 3 * step, "super")) => depth,
            _ => continue,
        };
        match tokens.get(at + 3 * steps).filter(|_| is(at + 1, ":")) {
            Some(TokenTree::Group(list)) => {
                let list: Vec<_> = list.stream().into_iter().collect();
                let paths = list.split(|token| token.to_string() == ",");
                names.extend(paths.filter_map(|path| Some(path.first()?.to_string())));
            }
            name => names.extend(name.map(TokenTree::to_string)),
        }
    }
}

fn named_in(path: &Path, depth: usize, names: &mut BTreeSet<String>) {
    if path.is_dir() {
        entries(path).for_each(|inner| named_in(&inner, depth + 1, names));
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        let depth = depth - usize::from(path.ends_with("mod.rs"));
        let source = fs::read_to_string(path).unwrap();
        from_root(source.parse().unwrap(), depth, names);
    }
}

fn imports(package: &Path) -> Imports {
    let mut imports = Imports::new();
    for path in entries(&package.join("src")) {
        let module = path.file_stem().unwrap().to_str().unwrap();
        if module != "lib" && module != "main" {
            let names = imports.entry(module.into()).or_default();
            named_in(&path, 1, names);
            names.remove(module);
        }
    }
    imports
}

/// What is left when those that import nothing that is left have been taken away. A name that the
/// root re-exports could hide a circle, so it stays too.
fn in_circles(mut imports: Imports) -> Imports {
    while let Some((free, _)) = imports.iter().find(|(_, names)| names.is_empty()) {
        let free = free.clone();
        imports.remove(&free);
        for names in imports.values_mut() {
            names.remove(&free);
        }
    }
    imports
}

#[test]
fn no_crate_has_a_circle_of_modules() {
    let packages: Vec<_> = entries(Path::new(ROOT))
        .filter(|path| {
            path.file_name()
                .unwrap()
                .to_str()
                .unwrap()
                .starts_with("cau-")
        })
        .collect();
    assert!(packages.len() >= 5);
    for package in packages {
        assert_eq!(in_circles(imports(&package)), Imports::new(), "{package:?}");
    }
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    for back in [
        "use crate::{x::y, a::A};",
        "fn f() { super::a::g() }",
        "mod m { use super::super::a; }",
        "use crate::Exported;",
    ] {
        let package = tempfile::tempdir().unwrap();
        fs::create_dir_all(package.path().join("src/a")).unwrap();
        for (file, source) in [
            ("a/inner.rs", "use crate::b::B;"),
            ("b.rs", back),
            ("x.rs", ""),
        ] {
            fs::write(package.path().join("src").join(file), source).unwrap();
        }
        let left = in_circles(imports(package.path()));
        assert_eq!(left.keys().collect::<Vec<_>>(), ["a", "b"], "{back}");
    }
}

#[test]
fn each_layer_of_the_runtime_uses_only_those_above_it_in_the_manual() {
    let (_, layers) = include_str!("../docs/architecture.md")
        .split_once("| layer |")
        .unwrap();
    let mut imports = imports(&Path::new(ROOT).join("cau-runtime"));
    let mut above = BTreeSet::new();
    for row in layers
        .lines()
        .skip(2)
        .map_while(|row| row.split('|').nth(1))
    {
        let modules: Vec<_> = row.split('`').skip(1).step_by(2).collect();
        for &module in &modules {
            let names = imports.remove(module).unwrap();
            assert!(names.is_subset(&above), "{module} uses {names:?}");
        }
        above.extend(modules.into_iter().map(String::from));
    }
    assert_eq!(imports, Imports::new(), "not in the manual");
}
