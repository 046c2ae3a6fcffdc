//! What a user of `mobilens graph` gets.

use std::fs;

use expect_test::expect;
use roxmltree::{Document, Node};

use crate::folder::{Folder, Outcome};

const RELAY: &str = "new key, a.(a<key> | a(x).net<x>);\n";

fn folder(model: &str) -> Folder {
    Folder::with(&[("a.pi", model)])
}

fn graph(folder: &Folder, arguments: &[&str]) -> (i32, String) {
    Outcome::of(folder.command("graph").args(arguments)).printed()
}

#[test]
fn the_extension_of_the_output_picks_dot() {
    let folder = folder(RELAY);
    assert_eq!(graph(&folder, &["a.pi", "-o", "a.dot"]), (0, String::new()));
    expect![[r##"
        digraph {
          node [fontname=monospace];
          edge [fontname=monospace];
          n0 [label="a<key>", shape=box, tooltip="1:13-1:19"];
          n1 [label="a", shape=ellipse, tooltip="1:10-1:11"];
          n2 [label="a(x).net<x>", shape=box, tooltip="1:22-1:33"];
          n3 [label="net\npublic", shape=ellipse, style=dashed, tooltip="1:27-1:30"];
          n4 [label="the context", shape=box, style=dashed];
          n0 -> n1 [label="a<key>", tooltip="1:13-1:19"];
          n1 -> n2 [label="a(x)", tooltip="1:22-1:26"];
          n2 -> n3 [label="net<x>", tooltip="1:27-1:33", color="#cf222e", fontcolor="#cf222e", penwidth=2];
          n3 -> n4 [label="key leaks", tooltip="1:27-1:33", color="#cf222e", fontcolor="#cf222e", penwidth=2];
        }
    "##]]
    .assert_eq(&fs::read_to_string(folder.path("a.dot")).unwrap());
}

#[test]
fn a_trace_is_drawn_with_the_places_of_its_steps() {
    let (_, svg) = graph(&folder(RELAY), &["a.pi", "--trace", "1"]);
    let svg = Document::parse(&svg).unwrap();
    let steps = svg.descendants().filter_map(|it| it.attribute("data-step").zip(it.attribute("data-range")));
    assert_eq!(steps.collect::<Vec<_>>(), [("1", "1:13-1:19"), ("2", "1:27-1:33")]);
}

#[test]
fn mistakes_are_explained_and_the_model_is_never_overwritten() {
    let (good, bad) = (folder(RELAY), folder("a<"));
    let answers = [
        graph(&good, &["a.pi", "-o", "a.pi"]),
        graph(&good, &["a.pi", "--trace", "7"]),
        graph(&good, &["b.pi"]),
        graph(&bad, &["a.pi"]),
    ];
    expect![[r#"
        2 error: a.pi: this names a model; write the picture to another file
        2 error: a.pi:7: no confirmed finding or violated assertion starts here. Try `--trace` with: 1.
        2 error: b.pi: no such file or folder
        1 error: a file with an error cannot be drawn: a.pi:1:2: Expected a name, but found the end of the file.
    "#]]
    .assert_eq(&answers.map(|(status, text)| format!("{status} {text}")).concat());
    assert_eq!(fs::read_to_string(good.path("a.pi")).unwrap(), RELAY);
}

#[test]
fn every_example_is_well_formed_and_no_boxes_collide() {
    let folder = Folder::with(&[]);
    for example in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples")).unwrap() {
        let path = example.unwrap().path();
        let (status, svg) = graph(&folder, &[path.to_str().unwrap(), "--kind", "channels"]);
        assert_eq!(status, 0, "{svg}");
        let svg = Document::parse(&svg).unwrap();
        let boxes = svg.descendants().filter(|it| it.has_tag_name("rect") && it.parent().unwrap().has_tag_name("g"));
        let number = |node: Node, name| node.attribute(name).unwrap().parse::<f64>().unwrap();
        let boxes: Vec<_> = boxes.map(|it| ["x", "y", "width", "height"].map(|name| number(it, name))).collect();
        for (index, one) in boxes.iter().enumerate() {
            for other in &boxes[..index] {
                let apart = |axis: usize| {
                    one[axis] + one[axis + 2] <= other[axis] || other[axis] + other[axis + 2] <= one[axis]
                };
                assert!(apart(0) || apart(1), "{path:?}: {one:?} and {other:?}");
            }
        }
    }
}
