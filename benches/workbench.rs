//! How the workbench feels: key latency under load, frame time, idle CPU and memory.
//!
//!     cargo bench --bench workbench [-- PRICES.csv]
//!
//! PRICES.csv has a date column and a column of daily prices for each stock. Without it, a
//! network of the size of the paper's 452 stocks is simulated. CPU and memory are read from /proc.

#[path = "../tests/workbench/terminal.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod terminal;

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use cmggm::tui::Headless;
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::Buffer;
use tempfile::TempDir;
use terminal::Terminal;
use vt100::Screen;

const COLUMNS: u16 = 200;
const ROWS: u16 = 60;
const SCREENS: usize = 7;
/// Each view, the keys that lead to it from the last, and a text that shows it to be full.
const VIEWS: [(&str, &str, &str); 10] = [
    ("Data", "1", "3001 columns"),
    ("Solve", "2", "✓ converged"),
    ("Compare", "3", "Both are certified"),
    ("Blocks", "4", "Members of block"),
    ("Graphs, edges", "5", "edges differ"),
    ("Graphs, pattern", "v", "All edges, by block"),
    ("Graphs, hubs", "v", "neighbours of"),
    ("Graphs, recovery", "v", "Frobenius"),
    ("Sweep", "6", "★best"),
    ("Runs", "7", "3 runs"),
];
const KEY_PRESSES: usize = 210;
const FRAMES: usize = 50;
const IDLE: Duration = Duration::from_secs(10);
const ITERATIONS: u64 = 100_000;

fn main() {
    cmggm::use_best_kernels();
    let prices = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let prices = prices.map(|path| std::fs::canonicalize(path).expect("the prices file exists"));
    println!("| Measurement, at {COLUMNS} × {ROWS} | Result | Target |\n| --- | --- | --- |");
    key_latency(prices.as_deref(), TempDir::new().unwrap().path());
    frame_times(TempDir::new().unwrap().path());
    idle_cpu(TempDir::new().unwrap().path());
    memory(TempDir::new().unwrap().path());
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

fn cmggm(line: &str, folder: &Path) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cmggm"));
    let output =
        command.args(words(line)).current_dir(folder).env("CMGGM_STATE_DIR", folder).output().unwrap();
    assert!(output.status.success(), "cmggm {line}: {}", String::from_utf8_lossy(&output.stderr));
}

fn report(what: &str, mut times: Vec<Duration>, target_ms: u32) {
    times.sort();
    let [median, worst] = [times.len() / 2, times.len() - 1].map(|rank| times[rank].as_secs_f64() * 1e3);
    println!("| {what} | median {median:.1} ms, worst {worst:.1} ms of {} | {target_ms} ms |", times.len());
}

/// From writing a key that changes the screen until both its tab, near the top of the frame, and its
/// footer, which comes last, have arrived. Every core is solving meanwhile.
fn key_latency(prices: Option<&Path>, folder: &Path) {
    let data = match prices {
        Some(path) => vec![path.to_str().unwrap(), "--period", "year", "--transform", "log-returns"],
        None => {
            cmggm("simulate --variables 452 --classes 5 --samples 251 --out network", folder);
            words("network/data.csv --group class")
        }
    };
    let mut terminal =
        Terminal::start(&[data, words("--solver ssnpal --no-screening")].concat(), folder, COLUMNS, ROWS);
    terminal.wait_for("○ ready").send(" ").wait_for("warm start");
    let footer = |screen: &Screen| screen.contents().lines().last().unwrap_or_default().to_owned();
    let mut times = Vec::new();
    let mut screen = 2;
    while times.len() < KEY_PRESSES {
        terminal.watch(Duration::from_millis(37));
        if !terminal.text().contains("solving") {
            terminal.send("2r ").wait_for("solving").wait_for("Residuals");
            screen = 2;
            continue;
        }
        screen = screen % SCREENS + 1;
        let key = screen.to_string();
        let (before, pressed) = (footer(terminal.parser.screen()), Instant::now());
        terminal.send(&key).wait_for_cells(|cells| is_chosen_tab(cells, &key) && footer(cells) != before);
        times.push(pressed.elapsed());
    }
    let text = terminal.text();
    let size = text.split("  ").find(|part| part.starts_with("p=")).unwrap_or_default();
    report(&format!("Key to screen while solving {size}"), times, 50);
}

fn is_chosen_tab(screen: &Screen, digit: &str) -> bool {
    (0..COLUMNS)
        .filter_map(|column| screen.cell(1, column))
        .any(|cell| cell.inverse() && cell.contents() == digit)
}

/// Drawing a screen and encoding all of it for the terminal, with a sweep and a comparison done.
fn frame_times(folder: &Path) {
    cmggm("simulate --variables 3000 --classes 3 --blocks 30 --samples 300 --out network", folder);
    cmggm(
        "sweep network/data.csv --group class --truth network/truth.csv --transform standardize \
         --mu1 0.35,0.3,0.25 --mu2 0.01,0.03 --criterion bic --session work.ron",
        folder,
    );
    let session = folder.join("work.ron");
    let mut workbench = Headless::start(&[session.to_str().unwrap()], COLUMNS, ROWS, folder).unwrap();
    workbench.settle();
    workbench.press("7<Enter>3 ");
    for (view, keys, sign) in VIEWS {
        let text: String = workbench.press(keys).draw().content.iter().map(|cell| cell.symbol()).collect();
        assert!(text.contains(sign), "{view} does not show {sign:?}:\n{text}");
        let frame = || {
            let began = Instant::now();
            let buffer = workbench.draw();
            let changes = Buffer::empty(buffer.area).diff(&buffer);
            CrosstermBackend::new(Vec::new()).draw(changes.into_iter()).unwrap();
            began.elapsed()
        };
        report(
            &format!("Frame at p = 3,000: {view}"),
            std::iter::repeat_with(frame).take(FRAMES).collect(),
            16,
        );
    }
}

fn process_file(terminal: &Terminal, name: &str) -> Option<String> {
    std::fs::read_to_string(format!("/proc/{}/{name}", terminal.child.process_id()?)).ok()
}

/// User and system time of all threads, which Linux counts in hundredths of a second.
fn cpu_seconds(terminal: &Terminal) -> Option<f64> {
    let stat = process_file(terminal, "stat")?;
    let ticks = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    ticks.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}

fn megabytes(terminal: &Terminal, field: &str) -> Option<f64> {
    let status = process_file(terminal, "status")?;
    Some(status.split_once(field)?.1.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

fn idle_cpu(folder: &Path) -> Option<()> {
    let mut terminal = Terminal::start(&[], folder, COLUMNS, ROWS);
    terminal
        .wait_for("○ ready")
        .send(" ")
        .wait_for("✓ converged")
        .wait_until(|screen| !screen.contains("solving"));
    terminal.send("\x13idle\r").wait_for("Saved").watch(Duration::from_secs(1));
    let before = cpu_seconds(&terminal)?;
    let bytes = terminal.watch(IDLE);
    let used = cpu_seconds(&terminal)? - before;
    println!(
        "| Idle for {} s after a solve | {used:.2} s of CPU, {bytes} bytes written | near zero |",
        IDLE.as_secs()
    );
    Some(())
}

/// ADMM with a tolerance that it cannot reach. One block would be stopped as stalled long before
/// the end, so the iterations are spread over many.
fn memory(folder: &Path) -> Option<()> {
    const BLOCKS: u64 = 100;
    cmggm(
        &format!("simulate --variables 600 --classes 2 --blocks {BLOCKS} --samples 2000 --out network"),
        folder,
    );
    let flags = format!(
        "network/data.csv --group class --transform standardize --mu1 0.2 --mu2 0.01 \
         --solver admm --tol 1e-300 --max-iter {}",
        ITERATIONS / BLOCKS
    );
    let mut terminal = Terminal::start(&words(&flags), folder, COLUMNS, ROWS);
    let before = megabytes(terminal.wait_for("○ ready"), "VmRSS:")?;
    terminal.send(" ").wait_for("ADMM  !").watch(Duration::from_secs(1));
    assert!(
        terminal.text().contains(&format!("iterations {ITERATIONS}")),
        "it ended early:\n{}",
        terminal.text()
    );
    let after = megabytes(&terminal, "VmRSS:")?;
    let peak = megabytes(terminal.send("\x13long\r").wait_for("Saved"), "VmHWM:")?;
    let each = (after - before) * 1e6 / ITERATIONS as f64;
    println!(
        "| Memory over {ITERATIONS} iterations, all kept in the log | {before:.0} MB before, {after:.0} MB after ({each:.0} bytes an iteration), {peak:.0} MB at the peak of saving | bounded |"
    );
    Some(())
}
