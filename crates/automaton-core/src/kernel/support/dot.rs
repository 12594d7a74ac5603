//! Writing graphs in Graphviz's DOT language.
//!
//! The engines draw their automata with this. `dot.edge(0, 1, "a", "")` writes the line
//! `0 -> 1 [label="a"]`.

use std::fmt::{Display, Write};

/// A directed graph being written. Labels are escaped; attributes are written as given.
#[derive(Debug)]
pub struct Dot(String);

/// `text` as a quoted DOT string that renders as itself.
pub fn quote(text: impl Display) -> String {
    let mut quoted = String::from('"');
    for c in text.to_string().chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            '&' => quoted.push_str("&amp;"),
            '\n' => quoted.push_str("\\n"),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

impl Dot {
    /// An automaton: circles, from left to right.
    pub fn automaton(name: &str) -> Self {
        let mut dot = Self::new(name);
        dot.line("rankdir=LR");
        dot.line("node [shape=circle]");
        dot
    }

    /// An empty graph.
    pub fn new(name: &str) -> Self {
        Self(format!("digraph {} {{\n", quote(name)))
    }

    /// Any statement.
    pub fn line(&mut self, statement: impl Display) {
        writeln!(self.0, "  {statement}").expect("a String takes any text");
    }

    /// A node.
    pub fn node(&mut self, id: impl Display, label: impl Display, attributes: &str) {
        self.line(format_args!("{id} [{}]", attribute_list(label, attributes)));
    }

    /// A state, with a double circle if it accepts and an arrow from nowhere if it is initial.
    pub fn state(&mut self, id: impl Display, label: impl Display, initial: bool, accepts: bool) {
        self.node(&id, label, if accepts { "shape=doublecircle" } else { "" });
        if initial {
            self.node(format_args!("start_{id}"), "", "shape=none, width=0, height=0");
            self.line(format_args!("start_{id} -> {id}"));
        }
    }

    /// An edge.
    pub fn edge(
        &mut self,
        from: impl Display,
        to: impl Display,
        label: impl Display,
        attributes: &str,
    ) {
        self.line(format_args!("{from} -> {to} [{}]", attribute_list(label, attributes)));
    }

    /// The text of the graph.
    pub fn finish(self) -> String {
        self.0 + "}\n"
    }
}

fn attribute_list(label: impl Display, attributes: &str) -> String {
    let comma = if attributes.is_empty() { "" } else { ", " };
    format!("label={}{comma}{attributes}", quote(label))
}

#[cfg(test)]
mod tests {
    #[test]
    fn labels_are_escaped() {
        assert_eq!(super::quote(r#"["\N&lt;]"#), r#""[\"\\N&amp;lt;]""#);
    }
}
