//! Runs every command and job file of the README and the docs. Their Rust blocks are doctests,
//! and the tests of the Python package run their Python blocks.
#![cfg(feature = "cli")]

mod common;

use common::command::Scratch;
use std::path::{Path, PathBuf};

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root.join("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

#[test]
fn every_command_and_job_runs() {
    let script = include_str!("../.ci/run");
    let mut commands = 0;
    for (path, page) in pages() {
        let scratch = Scratch::new();
        for (language, block) in blocks(&page) {
            match language {
                "sh" => {
                    for line in
                        block.replace("\\\n", " ").lines().filter(|line| !line.starts_with('#'))
                    {
                        let line = line.split("  #").next().unwrap().trim();
                        match line
                            .strip_prefix("loftsman ")
                            .or(line.strip_prefix("cargo run --release -- "))
                        {
                            Some(arguments) => drop(scratch.run(arguments, 0)),
                            None => assert!(
                                script.contains(line),
                                "{}: nothing runs `{line}`",
                                path.display()
                            ),
                        }
                        commands += 1;
                    }
                }
                "toml" => {
                    scratch.write("job.toml", block);
                    scratch.run("run job.toml", 0);
                }
                "rust" => {
                    let name = path.file_name().unwrap().to_str().unwrap();
                    assert!(
                        include_str!("../src/lib.rs").contains(name),
                        "{name} is not among the doctests"
                    );
                }
                "python" => {
                    let page = path.strip_prefix(env!("CARGO_MANIFEST_DIR")).unwrap().display();
                    let runner = include_str!("../python/tests/test_fitting.py");
                    assert!(runner.contains(&format!("\"{page}\"")), "nothing runs {page}");
                }
                _ => assert_eq!(language, "text", "{}", path.display()),
            }
        }
    }
    assert!(commands > 20);
}

#[test]
fn every_link_leads_to_a_file() {
    for (path, page) in pages() {
        let targets = page.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.starts_with("https://")) {
            assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
        }
    }
}
