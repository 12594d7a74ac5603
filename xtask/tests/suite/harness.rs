//! The differential test can fail.

use automaton_core::{Kernel, Matcher, Search};
use clap::Parser;
use std::process::Command;
use xtask::case::Text;
use xtask::difftest::{Plan, Replay, Trial};
use xtask::engines::{Answer, ENGINES, Engine, Reply, Subject};
use xtask::generate::Length;
use xtask::oracle::Job;

/// Drops its state every 64 bytes, as a vector kernel would that lost a carry.
struct Forgetful(Matcher);

impl Subject for Forgetful {
    fn replies(&self, text: &Text) -> Vec<Reply> {
        let spans = self.0.find_iter(&text.bytes);
        let kept = spans.filter(|span| span.start / 64 >= span.end.saturating_sub(1) / 64);
        vec![("find_iter", kept.collect::<Answer>())]
    }
}

static FORGETFUL: Engine = Engine {
    name: "forgetful",
    job: Job::Exact,
    kernels: &[Kernel::Paper],
    parameters: &[],
    scalar_code: &["thompson"],
    vector_code: &[],
    build: |order| {
        let engine = thompson::Builder::from(order.options).build_expr(order.expr)?;
        Ok(Box::new(Forgetful(engine.matcher().clone())))
    },
};

#[test]
fn a_wrong_engine_is_caught_and_shrunk() {
    let plan = Plan { cases: Some(20_000), ..Plan::default() };
    let found = plan.run(&[&FORGETFUL], |_, _| {}).1.expect("the fault is caught");
    assert!(found.query.tree.size() <= 3, "{found}");
    assert!((65..=68).contains(&found.text.bytes.len()), "{found}");

    // The printed case is the same one: the wrong engine fails it, and no other.
    let mut arguments = found.replay_arguments();
    assert_eq!(arguments[0], "--setting=forgetful,paper,auto");
    arguments[0] = "replay".to_owned();
    let replay = Replay::parse_from(arguments);
    assert!(Trial::new(&replay.batch().unwrap()).run(&found.setting).is_err());
    assert!(replay.run().unwrap() > ENGINES.len());
}

#[test]
fn a_panic_is_a_disagreement() {
    static PANICKING: Engine = Engine { build: |_| panic!("out of bounds"), ..FORGETFUL };
    let found = Plan::default().run(&[&PANICKING], |_, _| {}).1.expect("the panic is caught");
    assert_eq!(found.fault, "building panics: out of bounds");
}

#[test]
fn a_kernel_that_never_ran_is_named() {
    static IDLE: Engine = Engine { scalar_code: &["thompson", "unreached"], ..FORGETFUL };
    let plan = Plan { cases: Some(1), length: Some(Length::Short), ..Plan::default() };
    assert_eq!(plan.run(&[&IDLE], |_, _| {}).0.never_ran(), ["unreached of forgetful"]);
}

#[test]
fn the_exit_status_tells_whether_all_was_well() {
    let run = |arguments: &str| {
        let mut words = xtask::emulator().into_iter().chain([env!("CARGO_BIN_EXE_xtask").into()]);
        let output = Command::new(words.next().unwrap())
            .args(words)
            .args(arguments.split(' '))
            .output()
            .unwrap();
        (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    let (status, printed) = run("difftest --engine thompson --seed 8675 --cases 30000");
    assert!(status == Some(0) && printed.contains("All engines agree"), "{printed}");
    let (status, printed) = run("difftest --engine glushkov --cases 1");
    assert!(status == Some(1) && printed.contains("these never ran: "), "{printed}");
    let (status, printed) = run("replay --setting glushkov,paper,auto,tables=0 --pattern a");
    assert!(status == Some(1) && printed.contains("cargo xtask replay --setting="), "{printed}");
}
