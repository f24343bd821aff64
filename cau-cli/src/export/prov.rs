//! W3C PROV-JSON. Everything is named by a digest, so that documents can be merged.

use std::fmt;

use cau_runtime::Digest;
use cau_runtime::report::RunSummary;
use serde_json::{Value, json};
use sha2::{Digest as _, Sha256};

use super::graph::Graph;

const AGENT: &str = "cau:runtime";

pub struct Document(pub Graph);

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let graph = &self.0;
        let (runs, record) = (graph.runs.iter(), id("record", graph.record));

        write!(f, "{{\n  \"prefix\": {}", json!({"cau": "urn:cau:"}))?;
        let agent = json!({"prov:type": name("prov:SoftwareAgent"), "prov:label": "cau"});
        section(f, "agent", [(AGENT.into(), agent)])?;

        let programs = graph.programs.iter().map(|(&digest, text)| {
            (
                id("program", digest),
                json!({"prov:type": name("prov:Plan"), "prov:value": text}),
            )
        });
        let snapshots = (graph.snapshots().into_iter()).map(|digest| {
            (
                id("snapshot", digest),
                json!({"prov:type": name("cau:Snapshot")}),
            )
        });
        let entities = [(record.clone(), outcome("cau:Record", &graph.outcome))]
            .into_iter()
            .chain(programs)
            .chain(snapshots)
            .chain(runs.clone().flat_map(entities));
        section(f, "entity", entities)?;

        let activity =
            |run: &RunSummary| (id("run", run.digest), json!({"prov:type": name("cau:Run")}));
        section(f, "activity", runs.clone().map(activity))?;

        relations(
            f,
            "wasAssociatedWith",
            runs.clone().map(|run| {
                json!({
                    "prov:activity": id("run", run.digest),
                    "prov:agent": AGENT,
                    "prov:plan": id("program", run.program),
                })
            }),
        )?;
        relations(
            f,
            "used",
            runs.clone().flat_map(|run| {
                let snapshots = run.snapshots.iter().map(|&digest| id("snapshot", digest));
                let used = given(run).map(|given| given.id).chain(snapshots);
                used.map(
                    |entity| json!({"prov:activity": id("run", run.digest), "prov:entity": entity}),
                )
            }),
        )?;
        relations(f, "wasGeneratedBy", runs.clone().map(|run| {
            json!({"prov:entity": id("result", run.digest), "prov:activity": id("run", run.digest)})
        }))?;

        let derived = |entity: &str, source: usize| {
            json!({
                "prov:generatedEntity": entity,
                "prov:usedEntity": id("result", graph.runs[source].digest),
            })
        };
        let passed_on = runs.flat_map(given).flat_map(|given| {
            (given.sources.iter()).map(move |&source| derived(&given.id, source))
        });
        relations(
            f,
            "wasDerivedFrom",
            [derived(&record, 0)].into_iter().chain(passed_on),
        )?;
        write!(f, "\n}}")
    }
}

/// An input of a run, or an answer of a host function.
struct Given<'r> {
    id: String,
    class: &'static str,
    label: String,
    value: &'r str,
    sources: &'r [usize],
}

fn given(run: &RunSummary) -> impl Iterator<Item = Given<'_>> {
    let inputs = (1..)
        .zip(&run.inputs)
        .map(|(place, (name, value, sources)): (u64, _)| Given {
            id: format!("{}-{place}", id("input", run.digest)),
            class: "cau:Input",
            label: name.clone(),
            value,
            sources,
        });
    let answers = (1..)
        .zip(&run.answers)
        .map(|(place, (value, sources)): (u64, _)| Given {
            id: format!("{}-{place}", id("answer", run.digest)),
            class: "cau:Answer",
            label: format!("host answer {place}"),
            value,
            sources,
        });
    inputs.chain(answers)
}

fn entities(run: &RunSummary) -> impl Iterator<Item = (String, Value)> {
    let given = given(run).map(|given| {
        let (class, label, value) = (name(given.class), given.label, given.value);
        (
            given.id,
            json!({"prov:type": class, "prov:label": label, "prov:value": value}),
        )
    });
    given.chain([(
        id("result", run.digest),
        outcome("cau:Result", &run.outcome),
    )])
}

fn outcome(class: &str, outcome: &Result<String, String>) -> Value {
    match outcome {
        Ok(value) => json!({"prov:type": name(class), "prov:value": value}),
        Err(kind) => json!({"prov:type": name(class), "cau:error": kind}),
    }
}

fn id(kind: &str, digest: Digest) -> String {
    format!("cau:{kind}-{digest}")
}

fn name(qualified: &str) -> Value {
    json!({"$": qualified, "type": "xsd:QName"})
}

/// Writes one member a line, and nothing if there is none.
fn section(
    f: &mut fmt::Formatter<'_>,
    title: &str,
    members: impl IntoIterator<Item = (String, Value)>,
) -> fmt::Result {
    let mut members = members.into_iter();
    let Some((id, attributes)) = members.next() else {
        return Ok(());
    };
    write!(f, ",\n  \"{title}\": {{\n    \"{id}\": {attributes}")?;
    members.try_for_each(|(id, attributes)| write!(f, ",\n    \"{id}\": {attributes}"))?;
    write!(f, "\n  }}")
}

/// Each is named by what it says, as everything else is.
fn relations(
    f: &mut fmt::Formatter<'_>,
    title: &str,
    relations: impl Iterator<Item = Value>,
) -> fmt::Result {
    let named = relations.map(|relation| {
        let digest: String = Sha256::digest(relation.to_string())
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect();
        (format!("_:{title}-{digest:.32}"), relation)
    });
    section(f, title, named)
}
