//! Colour and the progress bar, on a pseudo-terminal.

use crate::Sandbox;
use rustix::pty::{self, OpenptFlags};
use std::fs::File;
use std::io::{Read, Write};

/// The side that reads the screen, and the side that a program writes to.
fn terminal() -> (File, File) {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let screen = pty::openpt(flags).unwrap();
    pty::unlockpt(&screen).unwrap();
    let device = pty::ioctl_tiocgptpeer(&screen, flags).unwrap();
    (screen.into(), device.into())
}

/// What is shown until `last` has been, or until the program is gone.
fn read_until(screen: &File, last: &str) -> String {
    let (mut shown, mut chunk) = (String::new(), [0; 256]);
    while !shown.contains(last)
        && let Ok(len @ 1..) = { screen }.read(&mut chunk)
    {
        shown += &String::from_utf8_lossy(&chunk[..len]);
    }
    shown
}

#[test]
fn colour_is_on_unless_the_environment_says_no() {
    let sandbox = Sandbox::new().with("t", "ab\n");
    for (term, no_color, expected) in [
        ("xterm", "", "a\x1B[01;31mb\x1B[00m\r\n"),
        ("xterm", "1", "ab\r\n"),
        ("dumb", "", "ab\r\n"),
    ] {
        let (screen, device) = terminal();
        let mut command = sandbox.command("b t");
        command.env("TERM", term).env("NO_COLOR", no_color).stdout(device).output().unwrap();
        assert_eq!(read_until(&screen, "\n"), expected);
    }
}

#[test]
fn a_long_run_shows_its_progress_and_clears_it() {
    let (sandbox, (screen, device)) = (Sandbox::new(), terminal());
    let mut command = sandbox.command("b");
    let mut child =
        command.env("TERM", "xterm").env_remove("NO_COLOR").stderr(device).spawn().unwrap();
    drop(command);
    child.stdin.as_mut().unwrap().write_all(b"ab\n").unwrap();
    // The run lasts until its input is closed, which is once the bar has been seen.
    let (sender, receiver) = std::sync::mpsc::channel();
    let watcher = std::thread::spawn(move || {
        sender.send(read_until(&screen, " 3 B ")).unwrap();
        read_until(&screen, "\0")
    });
    let shown = receiver.recv_timeout(std::time::Duration::from_secs(60));
    assert_eq!(child.wait_with_output().unwrap().stdout, b"ab\n");
    assert!(shown.unwrap().contains(" 3 B "));
    assert!(watcher.join().unwrap().ends_with("\x1B[2K"));
}
