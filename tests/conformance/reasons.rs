//! Holds `depends_on` and `what_if` to the records of one program on several inputs.

use std::collections::BTreeSet;

use cau::{ErrorKind, Record};

/// Whether one of the paths is this one, or goes on from it.
fn is_among(path: &str, all: &[String]) -> bool {
    all.iter()
        .filter_map(|own| own.strip_prefix(path))
        .any(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
}

/// Whether it names a key of a map whose keys are among the paths, so that setting it may add one.
fn may_add_a_key(path: &str, all: &[String]) -> bool {
    let map = path.rsplit_once("[\"").filter(|_| path.ends_with("\"]"));
    map.is_some_and(|(map, _)| {
        all.contains(&format!("{map}.keys()")) || all.contains(&format!("{map}.len()"))
    })
}

/// Gives the number of changes that were replayed.
pub fn check(records: &[Record]) -> Result<usize, String> {
    let paths = records
        .iter()
        .map(|own| own.depends_on().map_err(|error| error.to_string()));
    let paths: Vec<Vec<String>> = paths.collect::<Result<_, _>>()?;
    // What matters on other inputs is the most likely to have been missed on these.
    let suspects: BTreeSet<&str> = paths.iter().flatten().map(String::as_str).collect();
    let mut replayed = 0;
    for (index, (record, own)) in records.iter().zip(&paths).enumerate() {
        let Ok(result) = record.result().map(|own| own.to_string()) else {
            continue;
        };
        let other = &records[(index + 1) % records.len()];
        if index == 0 && record.why().to_string().contains("too large to follow") {
            return Err("the run cannot be traced".into());
        }
        let mut changes = Vec::new();
        for (name, value) in other
            .inputs()
            .into_iter()
            .filter(|input| !is_among(&input.0, own))
        {
            changes.push((format!("{name} = {value}"), record.what_if(&name, &value)));
        }
        for path in suspects
            .iter()
            .filter(|path| !is_among(path, own) && !may_add_a_key(path, own))
            .take(6)
        {
            let outcomes = [
                record.what_if(path, &0),
                record.what_if(path, &5),
                record.what_if(path, &true),
                record.what_if(path, &false),
                record.what_if(path, &"b"),
            ];
            changes.extend(outcomes.map(|outcome| (path.to_string(), outcome)));
        }
        for (change, outcome) in changes {
            match outcome.map(|own| own.value().to_string()) {
                Ok(value) if value != result => {
                    return Err(format!(
                        "{change} turns {result} into {value}, and is not in {own:?}\n  {:?}",
                        record.inputs()
                    ));
                }
                Ok(_) => replayed += 1,
                Err(error) if error.kind() == ErrorKind::Mismatch => {
                    return Err(format!("{change}: {error}"));
                }
                Err(_) => {}
            }
        }
    }
    Ok(replayed)
}
