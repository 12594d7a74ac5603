//! Lazy repetitions, and whether they would matter in a tool that backtracks.
//!
//! Under the default rule, the longest match, laziness changes no span: `<.*?>` takes all of
//! `<a><b>`, where Perl stops after `<a>`. The test here lets a program warn the pattern's writer
//! of that.

use crate::expr::Kind;
use crate::mark::Mark;
use crate::{Assertion, Class, Expr};

/// Every node of a tree that has its marks.
fn nodes(root: &Expr) -> impl Iterator<Item = &Expr> {
    let mut pending = vec![root];
    std::iter::from_fn(move || pending.pop().inspect(|node| pending.extend(node.children())))
}

fn has_lazy(marked: &Expr) -> bool {
    nodes(marked).any(|node| matches!(node.kind(), Kind::Marked(Mark::Lazy)))
}

impl Expr {
    /// Whether it has a lazy repetition.
    #[doc(hidden)]
    pub fn has_lazy(&self) -> bool {
        has_lazy(&self.marked())
    }

    /// Whether a lazy repetition may give it a shorter match in a tool that backtracks, so that its
    /// writer may want a warning. It can't where the end of the text must follow, or a symbol that
    /// the repetition can't pass: `(\d+?)\d\d-` ends at the first `-` either way.
    pub fn lazy_may_shorten(&self) -> bool {
        let marked = self.marked();
        // The classes met since a lazy repetition that may still shorten the match, or `None` if
        // there is no such repetition.
        let mut open: Option<Vec<&Class>> = None;
        let mut pending = vec![&marked];
        while let Some(item) = pending.pop() {
            match (item.kind(), &open) {
                (Kind::Concat | Kind::Marked(Mark::Group(_)), _) => {
                    pending.extend(item.children().iter().rev())
                }
                (Kind::Assertion(Assertion::TextEnd, _), _) => open = None,
                (Kind::Class(stop), Some(passed))
                    if passed.iter().all(|class| are_apart(class, stop)) =>
                {
                    open = None
                }
                _ if open.is_some() || has_lazy(item) => {
                    open.get_or_insert_default().extend(nodes(item).filter_map(Expr::as_class))
                }
                _ => {}
            }
        }
        open.is_some()
    }
}

fn are_apart(a: &Class, b: &Class) -> bool {
    a.ranges().all(|a| b.ranges().all(|b| a.end() < b.start() || b.end() < a.start()))
}
