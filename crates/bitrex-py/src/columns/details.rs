//! The further columns that `include` asks for: a hit's CIGAR string, its word, and its groups.

use super::layout::{Row, Slots};
use crate::errors::about;
use crate::searcher::Searcher;
use crate::values::named;
use arrow_array::ArrayRef;
use bitrex::Match;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;
use std::cell::LazyCell;
use std::collections::HashMap;
use std::io::Write;

#[derive(Clone, Copy, PartialEq)]
enum Detail {
    Cigar,
    Word,
    Groups,
    GroupCosts,
    GroupWords,
}

const DETAILS: &[(&str, Detail)] = &[
    ("cigar", Detail::Cigar),
    ("word", Detail::Word),
    ("groups", Detail::Groups),
    ("group_costs", Detail::GroupCosts),
    ("group_words", Detail::GroupWords),
];

#[derive(Default)]
pub struct Details {
    /// The columns to add, in the order in which they were asked for.
    wanted: Vec<(&'static str, Detail)>,
    /// The fields of a struct of groups. The patterns of a set share the field for one name or
    /// number.
    fields: Vec<String>,
    /// By pattern, the field of each of its groups from group 1.
    fields_of: Vec<Vec<usize>>,
}

/// For one field, the numbers of the rows in which its group took part, and something about the
/// group in each.
type Field<T> = (Vec<usize>, Vec<T>);

impl Details {
    /// `include` is a list of names, or one name.
    pub fn new(
        py: Python<'_>,
        searcher: &Searcher,
        include: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let mut details = Self::default();
        let Some(include) = include else { return Ok(details) };
        details.read(include).map_err(|error| about(py, "include", error))?;
        let is_of_groups = |own: &&(&str, Detail)| !matches!(own.1, Detail::Cigar | Detail::Word);
        let Some((name, _)) = details.wanted.iter().find(is_of_groups) else { return Ok(details) };
        let mut numbers = HashMap::new();
        for pattern in 0..searcher.patterns(py) {
            let groups = searcher.engine.capture_names_of(pattern).enumerate().skip(1);
            details.fields_of.push(Vec::from_iter(groups.map(|(number, name)| {
                let name = name.map_or_else(|| number.to_string(), str::to_owned);
                *numbers.entry(name).or_insert_with_key(|name| {
                    details.fields.push(name.clone());
                    details.fields.len() - 1
                })
            })));
        }
        if details.fields.is_empty() {
            return Err(PyValueError::new_err(format!(
                "include: '{name}' needs a pattern that has a group"
            )));
        }
        Ok(details)
    }

    fn read(&mut self, include: &Bound<'_, PyAny>) -> PyResult<()> {
        let names = match include.is_instance_of::<PyString>() {
            true => vec![include.clone()],
            false => include.try_iter()?.collect::<PyResult<_>>()?,
        };
        for name in names {
            let detail = named(&name, DETAILS)?;
            if self.wanted.iter().all(|known| known.1 != detail) {
                self.wanted.extend(DETAILS.iter().find(|own| own.1 == detail));
            }
        }
        Ok(())
    }

    /// Sorts into fields what `of` gives for the groups of each row, from group 0.
    fn by_field<T, I: IntoIterator<Item = Option<T>>>(
        &self,
        rows: &[Row<'_>],
        of: impl Fn(&Row<'_>) -> I,
    ) -> Vec<Field<T>> {
        let mut fields = Vec::from_iter(self.fields.iter().map(|_| Field::default()));
        for (nth, row) in rows.iter().enumerate() {
            for (group, &field) in of(row).into_iter().skip(1).zip(&self.fields_of[row.hit.pattern])
            {
                if let Some(group) = group {
                    fields[field].0.push(nth);
                    fields[field].1.push(group);
                }
            }
        }
        fields
    }

    pub fn columns(
        &self,
        searcher: &Searcher,
        slots: &Slots,
        rows: &[Row<'_>],
    ) -> PyResult<Vec<(&'static str, ArrayRef)>> {
        let Searcher { engine, is_bytes, .. } = searcher;
        let groups = LazyCell::new(|| {
            self.by_field(rows, |row| {
                let all = engine.captures_of(row.text, row.hit);
                (0..all.as_ref().map_or(0, |all| all.len()))
                    .map(move |number| all.as_ref()?.get(number))
            })
        });
        let texts = |(numbers, groups): &Field<Match>| {
            slots.only(numbers).texts(*is_bytes, |nth, out| {
                out.extend_from_slice(&groups[nth].bytes_in(rows[numbers[nth]].text))
            })
        };
        let costs = |(numbers, groups): &Field<Match>| {
            slots.only(numbers).numbers(|nth| groups[nth].cost.into())
        };
        let words = |(numbers, words): &Field<Vec<u8>>| {
            slots.only(numbers).texts(*is_bytes, |nth, out| out.extend_from_slice(&words[nth]))
        };
        let column = |detail: Detail| match detail {
            Detail::Cigar => slots.texts(false, |nth, out| {
                write!(out, "{}", engine.cigar(rows[nth].text, rows[nth].hit))
                    .expect("a Vec takes any bytes")
            }),
            Detail::Word => slots.texts(*is_bytes, |nth, out| {
                out.extend_from_slice(engine.align(rows[nth].text, rows[nth].hit).word())
            }),
            Detail::Groups => {
                slots.structs(&self.fields, groups.iter().map(texts).collect::<PyResult<_>>()?)
            }
            Detail::GroupCosts => slots.structs(&self.fields, groups.iter().map(costs).collect()),
            Detail::GroupWords => {
                let all = self.by_field(rows, |row| engine.group_words(row.text, row.hit));
                slots.structs(&self.fields, all.iter().map(words).collect::<PyResult<_>>()?)
            }
        };
        self.wanted.iter().map(|&(name, detail)| Ok((name, column(detail)?))).collect()
    }
}
