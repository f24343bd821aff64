//! Each link in the manual leads to a file, and to a heading if it names one.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The lines of a page that are outside its code blocks.
fn prose(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    let outside = text.split("\n```").step_by(2);
    outside.flat_map(str::lines).map(String::from).collect()
}

/// As GitHub makes it.
fn anchor(line: &str) -> Option<String> {
    let heading = line.strip_prefix('#')?.trim_start_matches('#').trim();
    let kept = heading.replace(
        |own: char| !own.is_alphanumeric() && !" -_".contains(own),
        "",
    );
    Some(kept.to_lowercase().replace(' ', "-"))
}

fn targets(line: &str) -> Vec<String> {
    let without_code: String = line.split('`').step_by(2).collect();
    (without_code.split("](").skip(1))
        .map(|rest| rest.split(')').next().unwrap().to_owned())
        .filter(|target| !target.contains("://"))
        .collect()
}

fn leads_somewhere(page: &Path, target: &str) -> bool {
    let (file, heading) = target.split_once('#').unwrap_or((target, ""));
    let path = match file {
        "" => page.to_owned(),
        _ => page.with_file_name(file),
    };
    let is_it = |line: &String| anchor(line).is_some_and(|own| own == heading);
    path.exists() && (heading.is_empty() || prose(&path).iter().any(is_it))
}

#[test]
fn every_link_leads_somewhere() {
    let root = Path::new(ROOT);
    let pages: Vec<PathBuf> = (fs::read_dir(root.join("docs")).unwrap())
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|own| own == "md"))
        .chain([root.join("README.md")])
        .collect();
    let mut links = Vec::new();
    for page in &pages {
        let own = prose(page).into_iter().flat_map(|line| targets(&line));
        links.extend(own.map(|target| (page, target)));
    }
    assert!(links.len() > pages.len(), "only {} links", links.len());
    links.retain(|(page, target)| !leads_somewhere(page, target));
    assert_eq!(links, []);
}
