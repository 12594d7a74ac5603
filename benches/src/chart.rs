//! Charts in SVG.

use crate::report::{Report, Table, number, times, whole};
use anyhow::{Result, ensure};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::ops::Range;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(240, 228, 66),
];
const GRID: RGBColor = RGBColor(225, 225, 225);
const TITLE: (&str, u32) = ("sans-serif", 22);
const LABEL: (&str, u32) = ("sans-serif", 16);

fn svg(
    size: (u32, u32),
    draw: impl FnOnce(&DrawingArea<SVGBackend<'_>, Shift>) -> Result<()>,
) -> Result<String> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    area.fill(&WHITE)?;
    draw(&area)?;
    area.present()?;
    drop(area);
    Ok(svg)
}

/// The range of `values`, widened by a factor on each side.
fn around(values: impl Iterator<Item = f64>, factor: f64) -> Range<f64> {
    let (low, high) = values.fold((f64::MAX, 0.0), |(low, high), v| (v.min(low), v.max(high)));
    low / factor..high * factor
}

/// A tick's label, without needless zeros.
fn tick(value: &f64) -> String {
    if *value < 1.0 { format!("{}", *value as f32) } else { whole(value.round() as usize) }
}

/// One bar for each ratio, from 1× on a logarithmic axis. Each group has a colour.
pub fn ratios(title: &str, groups: &[(&str, Vec<(String, f64)>)]) -> Result<String> {
    let all = || groups.iter().flat_map(|group| &group.1);
    let rows = all().count();
    svg((860, 110 + 20 * rows as u32), |area| {
        let range = around(all().map(|row| row.1).chain([1.0]), 2.2);
        let mut chart = ChartBuilder::on(area)
            .caption(title, TITLE)
            .margin(12)
            .margin_left(170)
            .x_label_area_size(45)
            .build_cartesian_2d(range.clone().log_scale(), rows as f64..0.0)?;
        chart
            .configure_mesh()
            .disable_y_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(GRID)
            .label_style(LABEL)
            .x_label_formatter(&|ratio| tick(ratio) + "×")
            .x_desc("speed over that of the fastest peer")
            .draw()?;
        let text = |side| TextStyle::from(LABEL).pos(Pos::new(side, VPos::Center));
        let mut middle = -0.5;
        for ((group, rows), colour) in groups.iter().zip(COLOURS).filter(|g| !g.0.1.is_empty()) {
            let mut bars = Vec::new();
            for (name, ratio) in rows {
                middle += 1.0;
                let corners = [(1.0, middle - 0.38), (*ratio, middle + 0.38)];
                bars.push(Rectangle::new(corners, colour.filled()));
                let (x, y) = chart.backend_coord(&(range.start, middle));
                area.draw_text(name, &text(HPos::Right), (x - 6, y))?;
                let (x, y) = chart.backend_coord(&(ratio.max(1.0), middle));
                area.draw_text(&times(*ratio), &text(HPos::Left), (x + 5, y))?;
            }
            let key = move |(x, y)| Rectangle::new([(x, y - 5), (x + 16, y + 5)], colour.filled());
            chart.draw_series(bars)?.label(*group).legend(key);
        }
        let mut legend = chart.configure_series_labels();
        legend.position(SeriesLabelPosition::UpperRight).label_font(LABEL);
        Ok(legend.background_style(WHITE).border_style(GRID).draw()?)
    })
}

/// Several figures against one parameter, on logarithmic axes.
pub struct Curves<'a> {
    pub name: &'a str,
    pub title: &'a str,
    pub parameter: &'a str,
    pub unit: &'a str,
    pub series: &'a [&'a str],
}

impl Curves<'_> {
    /// A table and a chart of what `measure` gives at each value of the parameter: one figure for
    /// each series, or none where the engine refuses.
    pub fn report(
        &self,
        values: &[usize],
        note: &str,
        measure: impl FnMut(usize) -> Result<Vec<Option<f64>>>,
    ) -> Result<Report> {
        let figures = values.iter().copied().map(measure).collect::<Result<Vec<_>>>()?;
        let mut table = Table::new([self.parameter].iter().chain(self.series));
        for (&value, row) in values.iter().zip(&figures) {
            let cells = row.iter().map(|figure| figure.map_or("refuses".into(), number));
            table.row([whole(value)].into_iter().chain(cells));
        }
        let mut report = Report::of(&[&table], note);
        report.charts.push((self.name.into(), self.draw(values, &figures)?));
        Ok(report)
    }

    fn draw(&self, values: &[usize], figures: &[Vec<Option<f64>>]) -> Result<String> {
        ensure!(
            self.series.len() <= COLOURS.len(),
            "{} has more series than there are colours",
            self.name
        );
        let xs = || values.iter().map(|&value| value as f64);
        let heights = around(figures.iter().flatten().flatten().copied(), 1.5);
        let steps = (-4..10).flat_map(|power| [1.0, 2.0, 5.0].map(|step| step * 10f64.powi(power)));
        let sparse = if heights.end / heights.start > 1e3 { 3 } else { 1 };
        let ticks = steps.step_by(sparse).filter(|tick| heights.contains(tick)).collect();
        svg((860, 440), |area| {
            let (plot, key) = area.split_horizontally(620);
            let mut chart = ChartBuilder::on(&plot)
                .caption(self.title, TITLE)
                .margin(12)
                .x_label_area_size(45)
                .y_label_area_size(80)
                .build_cartesian_2d(
                    around(xs(), 1.1).log_scale().with_key_points(xs().collect()),
                    heights.log_scale().with_key_points(ticks),
                )?;
            chart
                .configure_mesh()
                .light_line_style(TRANSPARENT)
                .bold_line_style(GRID)
                .label_style(LABEL)
                .x_label_formatter(&tick)
                .y_label_formatter(&tick)
                .x_desc(self.parameter)
                .y_desc(self.unit)
                .draw()?;
            for (index, (name, colour)) in self.series.iter().zip(COLOURS).enumerate() {
                let points = xs().zip(figures).filter_map(|(x, row)| Some((x, row[index]?)));
                let style = colour.filled().stroke_width(2);
                // Later series have smaller dots, so that one doesn't hide another.
                let dot = (self.series.len() - index) as u32 + 2;
                chart.draw_series(LineSeries::new(points, style).point_size(dot))?;
                let y = 60 + 24 * index as i32;
                key.draw(&PathElement::new([(0, y), (20, y)], colour.stroke_width(3)))?;
                let text = TextStyle::from(LABEL).pos(Pos::new(HPos::Left, VPos::Center));
                key.draw_text(name, &text, (26, y))?;
            }
            Ok(())
        })
    }
}
