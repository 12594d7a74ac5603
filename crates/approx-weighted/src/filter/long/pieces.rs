//! The long factors of one pattern: from any expression and any costs to plain rows of classes,
//! where every edit counts one.
//!
//! The filters for a plain string can then take each such *piece*. Whatever a plain string lacks is
//! turned into something that lets more through, and never less:
//!
//! | The pattern has | The piece |
//! | --- | --- |
//! | edits that differ in cost | allows as many edits as k affords at the least cost. Cheaper ones may be taken as free. |
//! | a free wrong symbol | has that symbol in the class |
//! | a free extra symbol; or one narrow class that is often repeated, optional or free to miss | has those symbols *erased*, and so has the text |
//! | an option, a choice or a short gap | leaves it out, and allows its symbols as further edits: the *slack* |
//! | any other loop, or a long gap | ends there |
//!
//! So `to\s+be\s+or\s+not\s+to\s+be` has the one piece `tobeornottobe`, and `GATTACA.*GGC?T` has
//! `GATTACA` and `GGT`, the second with a slack of one.

use crate::model::Model;
use automaton_core::Expr;
use automaton_core::kernel::{ClassCounts, ClassId, Kind, SetId};

/// The symbols of a class are erased if it is repeated or optional in so many places, and fills no
/// more than this share of the positions.
const PLACES_FOR_ERASING: usize = 4;
const MOST_ERASED: f64 = 0.3;
/// A position is *telling* if chance matches it no more often than this. Others, such as `.`, say
/// little about the text.
const MOST_TELLING: f64 = 0.7;
/// A pattern may be taken apart into so many branches.
const MOST_BRANCHES: usize = 16;

/// Positions in a row, which a match takes one after the other but for its edits.
#[derive(Clone, Default)]
pub(super) struct Piece {
    pub sets: Vec<SetId>,
    /// The extra symbols that a match may have among them for nothing.
    pub slack: usize,
    /// The number of telling positions, and the sum of the chances that a symbol matches each of
    /// them.
    pub telling: usize,
    chances: f64,
    /// The index, in the pattern's sequence, of the item in which the piece ends.
    pub item: usize,
    /// Bounds on the positions outside loops that a word has before the piece: the most, and the
    /// fewest.
    pub most_before: usize,
    pub least_before: usize,
}

impl Piece {
    /// The mean chance that a symbol of the text matches one of its telling positions.
    pub fn chance(&self) -> f64 {
        (self.chances / self.telling.max(1) as f64).max(0.01)
    }

    /// The share of its positions that have to be edited for chance to match it, by the rule of
    /// Baeza-Yates and Navarro: 1 − 1.09/√σ for an alphabet of σ symbols. It is nearly a half in
    /// DNA, and over two thirds in English.
    pub fn error_level(&self) -> f64 {
        1.0 - 1.09 * self.chance().sqrt()
    }
}

/// A pattern's pieces, when the edits that cost less than `least` are taken as free.
pub(super) struct Pieces {
    pub least: u32,
    /// By set, the classes that stand at its positions for nothing, but for the erased ones.
    pub matching: Vec<Vec<ClassId>>,
    /// By class, whether its symbols are erased.
    pub is_erased: Vec<bool>,
    /// Every word of the pattern passes all the pieces of one branch, in order.
    pub branches: Vec<Vec<Piece>>,
    /// Whether the one branch is the pattern's own sequence of items.
    pub is_one_sequence: bool,
}

/// What the positions of one set are to a piece.
#[derive(Clone, Copy, PartialEq)]
enum PositionRole {
    /// The position must be matched. It comes with the chance that a symbol matches there.
    Required(f64),
    Optional,
    /// All its symbols are erased.
    Vanished,
}

struct PieceCutter<'a> {
    /// The pattern's classes, numbered as the pattern numbers its sets.
    sets: ClassCounts<'a>,
    roles: Vec<PositionRole>,
    /// An item with more slack than this ends a piece.
    most_slack: usize,
    done: Vec<Piece>,
    growing: Piece,
    /// As [`Piece::most_before`], for the next position.
    passed: usize,
}

impl Pieces {
    /// Cuts a pattern into pieces. `expr` has no marks and has the model's sets, and a match has at
    /// most so many edits. It recurses over the pattern.
    pub fn new(model: &Model, expr: &Expr, least: u32, edits: usize) -> Self {
        let (pattern, alphabet) = (&model.pattern, model.pattern.alphabet());
        let mut sets = model.set_numbers();
        let mut matching = Vec::from_iter(pattern.set_ids().map(|set| {
            Vec::from_iter(alphabet.classes().filter(|&class| model.wrong(class, set) < least))
        }));

        // The chance of each symbol is estimated from how often the pattern itself has it.
        let (mut positions, mut places) = (vec![0.0; matching.len()], vec![0; matching.len()]);
        pattern.positions().iter().for_each(|set| positions[set.index()] += 1.0);
        let mut weights = vec![0.0; alphabet.count()];
        for (set, count) in pattern.sets().iter().zip(positions) {
            let held = alphabet.classes_of(set);
            held.iter().for_each(|class| weights[class.index()] += count / held.len() as f64);
        }
        let weigh = |classes: &[ClassId]| classes.iter().map(|it| weights[it.index()]).sum::<f64>();

        let mut is_erased = Vec::from_iter(alphabet.classes().map(|it| model.extra(it) < least));
        count_places(expr, &mut sets, &mut places);
        // A position that is free to miss is optional too.
        let free_to_miss = pattern.positions().iter().filter(|&&set| model.missing(set) < least);
        free_to_miss.for_each(|set| places[set.index()] += 1);
        let mut room = MOST_ERASED * pattern.positions().len() as f64;
        for (classes, _) in matching.iter().zip(places).filter(|it| it.1 >= PLACES_FOR_ERASING) {
            if weigh(classes) <= room {
                room -= weigh(classes);
                classes.iter().for_each(|class| is_erased[class.index()] = true);
            }
        }
        let kept = Vec::from_iter(alphabet.classes().filter(|class| !is_erased[class.index()]));
        let role = |(set, classes): (SetId, &mut Vec<ClassId>)| {
            let all = classes.len();
            classes.retain(|class| !is_erased[class.index()]);
            match classes.len() {
                0 if all > 0 => PositionRole::Vanished,
                len if len < all || model.missing(set) < least => PositionRole::Optional,
                _ => PositionRole::Required(weigh(classes) / weigh(&kept).max(1.0)),
            }
        };
        let roles = pattern.set_ids().zip(&mut matching).map(role).collect();

        let (done, growing) = Default::default();
        let mut cutter =
            PieceCutter { sets, roles, most_slack: 8 + edits / 8, done, growing, passed: 0 };
        let mut branches = Vec::new();
        cutter.branch(expr.sequence(), 0, MOST_BRANCHES, &mut branches);
        Self { least, matching, is_erased, is_one_sequence: branches.len() == 1, branches }
    }
}

/// Counts, by set, the places where it is repeated or optional by itself.
fn count_places<'a>(expr: &'a Expr, sets: &mut ClassCounts<'a>, places: &mut [usize]) {
    match (expr.kind(), expr.children().first().and_then(Expr::as_class)) {
        (&Kind::Repeat { min, max }, Some(class)) if max != Some(min) => {
            places[sets.count(class)] += 1
        }
        _ if expr.depth() > 1 => {
            expr.children().iter().for_each(|child| count_places(child, sets, places))
        }
        _ => {}
    }
}

/// The most positions outside loops in a word of an expression, and whether it has a loop.
pub(super) fn straight(expr: &Expr) -> (usize, bool) {
    let children = expr.children().iter().map(straight);
    match *expr.kind() {
        Kind::Class(_) => (1, false),
        Kind::Union => children.fold((0, false), |all, own| (all.0.max(own.0), all.1 || own.1)),
        Kind::Repeat { min, max } => {
            let (each, has_loop) = straight(&expr.children()[0]);
            (each * max.unwrap_or(min) as usize, has_loop || max.is_none())
        }
        _ => children.fold((0, false), |all, own| (all.0 + own.0, all.1 || own.1)),
    }
}

impl<'a> PieceCutter<'a> {
    /// Appends the pieces of some items, which have `before` positions before them. If most of
    /// their positions are in one choice of at most `most` branches, each branch of that choice
    /// gets its own list of pieces instead.
    fn branch(&mut self, items: &'a [Expr], before: usize, most: usize, all: &mut Vec<Vec<Piece>>) {
        let total: u64 = items.iter().map(Expr::positions).sum();
        let is_main = |item: &Expr| {
            *item.kind() == Kind::Union
                && (2..=most).contains(&item.children().len())
                && 2 * item.positions() > total
        };
        if let Some(index) = items.iter().position(is_main) {
            let before = before + items[..index].iter().map(|item| straight(item).0).sum::<usize>();
            let choices = items[index].children();
            for choice in choices {
                self.branch(choice.sequence(), before, most / choices.len(), all);
            }
            return;
        }
        (self.growing, self.passed) = (Piece::default(), before);
        for (index, item) in items.iter().enumerate() {
            self.item(item, index);
        }
        self.cut();
        all.push(std::mem::take(&mut self.done));
    }

    fn item(&mut self, expr: &'a Expr, index: usize) {
        let children = expr.children();
        match *expr.kind() {
            Kind::Class(ref class) => {
                let set = self.sets.count(class);
                match self.roles[set] {
                    PositionRole::Required(chance) => self.append(SetId::at(set), chance, index),
                    PositionRole::Optional => self.leave_out((1, false)),
                    PositionRole::Vanished => self.passed += 1,
                }
            }
            Kind::Assertion(..) => {}
            Kind::Concat | Kind::Marked(_) => children.iter().for_each(|it| self.item(it, index)),
            Kind::Union => self.leave_out(straight(expr)),
            Kind::Repeat { min, max } => {
                let (body, (each, has_loop)) = (&children[0], straight(&children[0]));
                let role = body.as_class().map(|class| self.roles[self.sets.count(class)]);
                if role == Some(PositionRole::Vanished) {
                    self.passed += max.unwrap_or(min) as usize;
                    return;
                } else if role.is_some() && max.is_none() {
                    // Even the loop's required copies go into no piece, so that each piece lies
                    // wholly on one side of the loop.
                    return self.leave_out(straight(expr));
                }
                (0..min).for_each(|_| self.item(body, index));
                if max != Some(min) {
                    let further = each * max.map_or(0, |max| max - min) as usize;
                    self.leave_out((further, has_loop || max.is_none()));
                }
            }
        }
    }

    fn append(&mut self, set: SetId, chance: f64, index: usize) {
        let piece = &mut self.growing;
        if piece.sets.is_empty() {
            (piece.most_before, piece.slack) = (self.passed, 0);
        }
        if chance <= MOST_TELLING {
            (piece.telling, piece.chances) = (piece.telling + 1, piece.chances + chance);
        }
        piece.sets.push(set);
        (piece.item, self.passed) = (index, self.passed + 1);
    }

    /// Passes an item that is no plain row. The argument is what [`straight`] returns for the item.
    fn leave_out(&mut self, (positions, has_loop): (usize, bool)) {
        match has_loop || positions > self.most_slack {
            true => self.cut(),
            false => self.growing.slack += positions,
        }
        self.passed += positions;
    }

    fn cut(&mut self) {
        let least_before = self.growing.least_before + self.growing.sets.len();
        let piece =
            std::mem::replace(&mut self.growing, Piece { least_before, ..Piece::default() });
        self.done.extend((piece.telling > 0).then_some(piece));
    }
}
