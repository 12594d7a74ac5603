//! A user's program that depends on one engine alone, which its manifest renames to `engine`.
//! `release-check` sets one feature for the engine's type, and `parse` if the parser is there.

#[cfg(feature = "approx-weighted")]
use engine::Approx as Engine;
#[cfg(feature = "shortest-substring")]
use engine::Shortest as Engine;
#[cfg(feature = "bille-sim")]
use engine::{Bille as Engine, Search};
#[cfg(feature = "dual-pa")]
use engine::{DualPa as Engine, Search};
use engine::{Budget, Error, Expr, Info, Kernel, Limits, Simd, View};
#[cfg(feature = "glushkov-bitpar")]
use engine::{Glushkov as Engine, Search};
#[cfg(feature = "thompson")]
use engine::{Search, Thompson as Engine};

fn main() -> Result<(), Error> {
    let builder = Engine::builder().kernel(Kernel::Auto).simd(Simd::Auto).limits(Limits::default());
    #[cfg(feature = "approx-weighted")]
    let builder = builder.max_cost(1).costs(engine::Costs::uniform(2, 2, 1));

    let stem = Expr::literal("colo").part(Budget::edits(0)).named_group("stem");
    let parts = [stem, Expr::literal("u").optional(), Expr::literal("r")];
    assert!(matches!(parts[2].view(), View::Class(_)));
    let engines = [
        builder.build_expr(&Expr::concat(parts))?,
        #[cfg(feature = "parse")]
        builder.syntax(engine::Syntax::Regex).build("colou?r")?,
    ];
    // Long enough for the vector kernels.
    let text = format!("a color{}or a colour", " ".repeat(10_000));
    for engine in engines {
        let info: &Info = engine.info();
        let found: Vec<&str> = engine.find_iter(&text).map(|hit| &text[hit.range()]).collect();
        println!("{} {found:?}", info.positions);
    }
    Ok(())
}
