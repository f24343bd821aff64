//! Graphviz: a box for each run, and an arrow for each unit that another run drew on.

use std::fmt;

use super::graph::{Graph, title};
use crate::choice::SHORT_DIGEST;
use crate::text::{counted, cut, outcome};

const LINE_CHARACTERS: usize = 100;
const MAX_INPUTS: usize = 16;

pub struct Document(pub Graph);

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let graph = &self.0;
        writeln!(f, "digraph cau {{")?;
        writeln!(
            f,
            "  graph [fontname=Helvetica, fontsize=9, label=\"record {}\"];",
            graph.record
        )?;
        writeln!(
            f,
            "  node [fontname=Helvetica, fontsize=11, shape=box, style=rounded];"
        )?;
        writeln!(f, "  edge [fontname=Helvetica, fontsize=10];")?;
        for number in 0..graph.runs.len() {
            write!(f, "  run{number} [label=\"")?;
            for line in label(graph, number) {
                write!(f, "{}\\l", escaped(&line))?;
            }
            writeln!(f, "\"{}];", if number == 0 { ", penwidth=2" } else { "" })?;
            for (source, name) in graph.sources_of(number) {
                writeln!(
                    f,
                    "  run{source} -> run{number} [label=\" {}\"];",
                    escaped(name)
                )?;
            }
        }
        write!(f, "}}")
    }
}

fn label(graph: &Graph, number: usize) -> Vec<String> {
    let run = &graph.runs[number];
    let mut lines = vec![format!(
        "{}: {}",
        title(number),
        outcome(graph.outcome_of(number))
    )];
    let inputs = run.inputs.iter().take(MAX_INPUTS);
    lines.extend(inputs.map(|(name, value, _)| format!("{name} = {value}")));
    if let hidden @ 1.. = run.inputs.len().saturating_sub(MAX_INPUTS) {
        lines.push(format!(
            "… {}",
            counted(hidden as u64, "more input", "more inputs")
        ));
    }
    if let answers @ 1.. = run.answers.len() {
        lines.push(counted(answers as u64, "host answer", "host answers"));
    }
    lines.push(format!("program {:.SHORT_DIGEST$}", run.program));
    lines
}

/// Graphviz reads HTML entities even in a quoted label.
fn escaped(text: &str) -> String {
    cut(text, LINE_CHARACTERS)
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}
