//! The nested decomposition and its separator trees in Graphviz's DOT language.
//!
//! The drawings correspond to the paper's Figures 2 and 3. The clusters are named A0, A1 and so on,
//! and the edge `β: A1` in A0 stands for the whole of A1.

use crate::{Cluster, Decomposition, SeparatorTree, StateId};
use automaton_core::kernel::dot::{Dot, quote};

const SHARED: &str = "style=filled, fillcolor=gray88";

impl Decomposition {
    /// The decomposition in Graphviz's DOT language: a box for each cluster. States that two
    /// clusters share are grey, pseudo-transitions bold, and back transitions dashed.
    pub fn to_dot(&self) -> String {
        let mut dot = Dot::automaton("nested decomposition");
        // Left to right, Graphviz stacks the boxes from the bottom up.
        for cluster in self.clusters().collect::<Vec<_>>().into_iter().rev() {
            boxed(&mut dot, cluster, |dot| automaton(dot, cluster));
        }
        dot.finish()
    }

    /// Each cluster's separator tree in Graphviz's DOT language. A node shows its separator X and,
    /// unless those are all, the states P of its part. States are numbered as in
    /// [`to_dot`](Self::to_dot).
    pub fn separator_trees_to_dot(&self) -> String {
        let mut dot = Dot::new("separator trees");
        dot.line("ordering=out");
        dot.line("node [shape=box, style=rounded]");
        dot.line("edge [fontsize=11]");
        for cluster in self.clusters() {
            let root = format!("a{}_", cluster.index());
            boxed(&mut dot, cluster, |dot| tree(dot, &root, &cluster.separator_tree()));
        }
        dot.finish()
    }
}

fn boxed(dot: &mut Dot, cluster: Cluster<'_>, contents: impl FnOnce(&mut Dot)) {
    let within = cluster.parent().map(|parent| format!(", in A{}", parent.index()));
    let title = quote(format_args!("A{}{}", cluster.index(), within.unwrap_or_default()));
    dot.line(format_args!("subgraph cluster_{} {{", cluster.index()));
    dot.line(format_args!("label={title}; labeljust=l; color=gray50"));
    contents(dot);
    dot.line("}");
}

fn automaton(dot: &mut Dot, cluster: Cluster<'_>) {
    let id = |state: StateId| format!("a{}_{}", cluster.index(), state.index());
    let nested = cluster.children().chain(cluster.parent().map(|_| cluster));
    let shared: Vec<StateId> = nested.flat_map(|inner| [inner.start(), inner.accept()]).collect();
    for state in cluster.states() {
        if shared.contains(&state) {
            dot.node(id(state), state.index(), SHARED);
        } else {
            dot.state(
                id(state),
                state.index(),
                state == cluster.start(),
                state == cluster.accept(),
            );
        }
    }
    for (from, label, to) in cluster.transitions() {
        let style = if to < from { "style=dashed, constraint=false" } else { "" };
        dot.edge(id(from), id(to), label, style);
    }
    for child in cluster.children() {
        let label = format!("β: A{}", child.index());
        dot.edge(id(child.start()), id(child.accept()), label, "style=bold");
    }
}

fn tree(dot: &mut Dot, id: &str, node: &SeparatorTree) {
    let separator = format!("X = {}", set(&node.separator()));
    let Some(parts) = node.parts() else { return dot.node(id, separator, "") };
    dot.node(id, format_args!("{separator}\nP = {}", set(node.states())), "");
    for (part, name) in parts.iter().zip([" outer", " inner"]) {
        let child = format!("{id}{}", &name[1..2]);
        tree(dot, &child, part);
        dot.edge(id, child, name, "");
    }
}

/// Ascending states, with runs written as ranges: `{0, 3–8}`.
fn set(states: &[StateId]) -> String {
    let runs = states.chunk_by(|a, b| a.index() + 1 == b.index()).map(|run| match run {
        [first, _, .., last] => format!("{}–{}", first.index(), last.index()),
        _ => run.iter().map(|state| state.index().to_string()).collect::<Vec<_>>().join(", "),
    });
    format!("{{{}}}", runs.collect::<Vec<_>>().join(", "))
}
