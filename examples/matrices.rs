//! Draws the matrices of a run of F4 and the degree of each step, as in Faugère (1999), and prints them as SVG.
//!
//! `cargo run --release --example matrices > cyclic7.svg`

use std::sync::mpsc;

use escalier::{Config, Order, PrimeField, Progress, systems};

/// The cells along a side of a picture, the room for one picture, and how many there are in a line.
const SIDE: usize = 48;
const PITCH: usize = 130;
const ACROSS: usize = 7;
const CURVE: usize = 170;

fn main() -> escalier::Result<()> {
    let (sender, reports) = mpsc::channel();
    let config = Config::new().sketch(SIDE as u8).on_progress(move |progress| drop(sender.send(progress.clone())));
    systems::cyclic(PrimeField::new(32003)?, 7, Order::grevlex())?.with_config(config).basis()?;
    let (mut pictures, mut steps) = (Vec::new(), Vec::new());
    for progress in reports.try_iter() {
        match progress {
            Progress::Sketch { cells, .. } => pictures.push(cells),
            Progress::Step { degree, rows, columns, .. } => steps.push((degree as usize, rows, columns)),
            _ => {}
        }
    }

    let (width, height) = (ACROSS * PITCH + 20, CURVE + steps.len().div_ceil(ACROSS) * PITCH + 10);
    println!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="11">"#
    );
    println!(
        r#"<rect width="100%" height="100%" fill="white"/><text x="20" y="16">Cyclic 7: the degree of each step</text>"#
    );
    let top = steps.iter().map(|step| step.0).max().unwrap_or(1);
    let point =
        |index: usize| (30 + index * (width - 60) / steps.len(), CURVE - 15 - steps[index].0 * (CURVE - 55) / top);
    let points: Vec<String> = (0..steps.len()).map(point).map(|(x, y)| format!("{x},{y}")).collect();
    println!(r#"<polyline points="{}" fill="none" stroke="steelblue" stroke-width="2"/>"#, points.join(" "));
    for (index, (cells, (degree, rows, columns))) in pictures.iter().zip(&steps).enumerate() {
        let ((x, y), left, above) = (point(index), 20 + index % ACROSS * PITCH, CURVE + index / ACROSS * PITCH);
        println!(r#"<text x="{x}" y="{}" text-anchor="middle">{degree}</text>"#, y - 6);
        println!(r#"<text x="{left}" y="{}">{rows} × {columns}</text>"#, above + 114);
        println!(r#"<rect x="{left}" y="{above}" width="100" height="100" fill="none" stroke="gray"/>"#);
        println!(r#"<g transform="translate({left} {above}) scale({})">"#, 100.0 / cells.len() as f64);
        let area = (rows * columns) as f64 / cells.len().pow(2) as f64;
        for (y, x) in
            (0..cells.len()).flat_map(|y| (0..cells.len()).map(move |x| (y, x))).filter(|&(y, x)| cells[y][x] > 0)
        {
            let shade = (f64::from(cells[y][x]) / area).min(1.0).sqrt();
            println!(r#"<rect x="{x}" y="{y}" width="1" height="1" opacity="{shade:.2}"/>"#);
        }
        println!("</g>");
    }
    println!("</svg>");
    Ok(())
}
