//! Reads, verifies, explains and opens a file. `tests/fixtures/v1` makes a good first corpus.
#![no_main]

use cau::{ErrorKind, Limits, Record, Records, Value};
use serde_json::{Value as Json, json};

fn exercise(file: &[u8]) {
    let limits = Limits::default()
        .fuel(2_000)
        .depth(200)
        .trail_size(20_000)
        .value_size(2_000)
        .memory(4 << 20);
    for record in Records::new(file).limits(limits).flatten() {
        let mut written: Vec<u8> = Vec::new();
        record.write(&mut written).unwrap();
        assert_eq!(
            Record::read(&written[..]).unwrap().digest(),
            record.digest()
        );
        let told = format!("{}{}", record.explain(), record.observations());
        assert!(
            !told.contains(|letter: char| letter.is_control() && letter != '\n'),
            "{told:?}"
        );
        let opened = record.verify().is_ok().then(|| record.open::<Value>());
        assert!(!matches!(&opened, Some(Err(error)) if error.kind() == ErrorKind::Mismatch));
        if let Some(Ok(unit)) = opened {
            drop((
                unit.value().to_string(),
                unit.trail().map(|trail| trail.to_string()),
            ));
        }
    }
}

/// The file with its digests made right, so that changes get past them to the machine.
fn sealed(file: &[u8]) -> Option<String> {
    let digest = |json: &Json| blake3::hash(with_float_bits(json).to_string().as_bytes());
    let (mut out, mut head, mut program) = (String::new(), [0; 32], json!(null));
    for line in str::from_utf8(file).ok()?.lines() {
        let mut line: Json = line.parse().ok()?;
        let members = line.as_object_mut()?;
        let (entry, part) = (members.remove("entry"), members.remove("part"));
        if members.contains_key("code") {
            members.remove("program");
            program = digest(&line).to_string().into();
            line["program"] = program.clone();
        } else if members.remove("run").is_some() {
            line["program"] = program.clone();
            let run = digest(&line);
            line["run"] = run.to_string().into();
            if entry.is_some() {
                let number = part
                    .as_ref()
                    .and_then(Json::as_u64)
                    .map_or(u32::MAX, |part| part as u32);
                let record = blake3::hash(&[&run.as_bytes()[..], &number.to_le_bytes()].concat());
                let next = blake3::hash([head, record.into()].as_flattened());
                (head, line["entry"]) = (next.into(), next.to_string().into());
                part.into_iter().for_each(|part| line["part"] = part);
            }
        }
        out += &as_written(line);
    }
    Some(out)
}

/// With its members in a writer's order, which a reader takes without a tree.
fn as_written(mut line: Json) -> String {
    let mut member = |key: &str| Some(format!("\"{key}\":{},", line.as_object_mut()?.remove(key)?));
    let first: String = ["entry", "part", "run"]
        .into_iter()
        .filter_map(&mut member)
        .collect();
    format!("{{{first}{}\n", &line.to_string()[1..])
}

fn with_float_bits(json: &Json) -> Json {
    match (
        json,
        json["float"]
            .as_str()
            .and_then(|text| text.parse::<f64>().ok()),
    ) {
        (_, Some(float)) => json!({ "float": format!("{:016x}", float.to_bits()) }),
        (Json::Array(items), _) => items.iter().map(with_float_bits).collect(),
        (Json::Object(members), _) => members
            .iter()
            .map(|(key, value)| (key.clone(), with_float_bits(value)))
            .collect(),
        _ => json.clone(),
    }
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    exercise(file);
    sealed(file).inspect(|sealed| exercise(sealed.as_bytes()));
});
