//! The count of bytes read, and the bar that shows it on a terminal once a run has become long.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::io::{self, IsTerminal, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

#[derive(Clone, Default)]
pub struct Progress {
    bytes: Arc<AtomicU64>,
    bar: Option<ProgressBar>,
}

impl Progress {
    /// A count that is drawn as a bar, or without a `total` as a spinner, if there is a terminal.
    pub fn shown(total: Option<u64>) -> Self {
        if !io::stderr().is_terminal() {
            return Self::default();
        }
        let template = match total {
            Some(_) => "{wide_bar} {bytes}/{total_bytes} {bytes_per_sec} {eta}",
            None => "{spinner} {bytes} {bytes_per_sec} {elapsed}",
        };
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("the templates are valid"))
            .with_finish(ProgressFinish::AndClear);
        let progress = Self { bytes: Arc::default(), bar: Some(bar.clone()) };
        let bytes = progress.bytes.clone();
        // The search goes on without a bar if there is no thread for it.
        _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(PATIENCE);
            bar.set_draw_target(ProgressDrawTarget::stderr());
            while !bar.is_finished() {
                bar.update(|state| state.set_pos(bytes.load(Relaxed)));
                std::thread::sleep(REDRAW);
            }
        });
        progress
    }

    pub fn bytes(&self) -> u64 {
        self.bytes.load(Relaxed)
    }

    pub fn add(&self, bytes: usize) {
        self.bytes.fetch_add(bytes as u64, Relaxed);
    }

    pub fn restart(&self) {
        self.bytes.store(0, Relaxed);
    }

    /// `reader`, counting what it gives.
    pub fn watch<'a>(&'a self, reader: impl Read + Send + 'a) -> Box<dyn Read + Send + 'a> {
        Box::new(Watched(reader, self))
    }

    /// Calls `write` with the bar off the screen.
    pub fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    pub fn finish(&self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

struct Watched<'a, R>(R, &'a Progress);

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&read| self.1.add(read))
    }
}
