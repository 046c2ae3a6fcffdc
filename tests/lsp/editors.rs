//! Holds the lists in the editors' plugins against the table of calculi.

use std::fs;
use std::path::Path;

use mobilens_ide::Calculus;
use serde_json::{Value, json};

use crate::client::Client;

fn read(path: &str) -> String {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../editors").join(path);
    fs::read_to_string(file).unwrap_or_else(|error| panic!("editors/{path}: {error}"))
}

fn read_json(path: &str) -> Value {
    serde_json::from_str(&read(path)).unwrap()
}

#[track_caller]
fn assert_has(path: &str, text: &str) {
    assert!(read(path).contains(text), "editors/{path} lacks `{text}`");
}

fn language_ids() -> Vec<&'static str> {
    Calculus::ALL.map(Calculus::language_id).into()
}

/// The values that the items of a list have for a key.
fn values<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().filter_map(|item| item[key].as_str()).collect()
}

#[test]
fn vscode_has_each_extension_and_its_comments() {
    let languages = &read_json("vscode/package.json")["contributes"]["languages"];
    assert_eq!(values(languages, "id"), language_ids());
    for (calculus, language) in Calculus::ALL.into_iter().zip(languages.as_array().unwrap()) {
        assert_eq!(language["extensions"], json!([format!(".{}", calculus.extension())]));
        let configuration = read_json(&format!("vscode/{}", language["configuration"].as_str().unwrap()));
        let comments = json!({"lineComment": calculus.line_comment(), "blockComment": calculus.block_comment()});
        assert_eq!(configuration["comments"], comments, "{calculus:?}");
    }
}

#[test]
fn every_list_of_vscode_has_each_language_id() {
    let (contributions, ids) = (&read_json("vscode/package.json")["contributes"], language_ids());
    assert_eq!(values(&contributions["grammars"], "language"), ids);
    assert_eq!(values(&contributions["semanticTokenScopes"], "language"), ids);
    assert!(contributions["configurationDefaults"][format!("[{}]", ids.join("]["))].is_object());
    let menus = contributions["menus"].as_object().unwrap().values();
    let conditions: Vec<_> = menus.flat_map(|menu| values(menu, "when")).filter(|it| it.contains("LangId")).collect();
    let wanted = format!("resourceLangId =~ /^({})$/", ids.join("|"));
    assert!(!conditions.is_empty() && conditions.iter().all(|it| it.contains(&wanted)), "{conditions:?}");
    assert_has("vscode/src/server.ts", &format!("const LANGUAGES = {ids:?};"));
}

#[test]
fn neovim_has_each_extension_its_files_and_its_comments() {
    let pairs = Calculus::ALL.map(|it| format!("{} = {:?}", it.extension(), it.language_id()));
    assert_has("nvim/lua/mobilens/filetypes.lua", &format!("return {{ {} }}", pairs.join(", ")));
    for calculus in Calculus::ALL {
        let (id, line, (open, close)) = (calculus.language_id(), calculus.line_comment(), calculus.block_comment());
        assert_has(&format!("nvim/syntax/{id}.vim"), &format!("b:current_syntax = {id:?}"));
        assert_has(&format!("nvim/indent/{id}.lua"), "mobilens.indent");
        assert_has(&format!("nvim/ftplugin/{id}.lua"), "mobilens.buffer");
        assert_has("nvim/lua/mobilens/buffer.lua", &format!("commentstring = \"{line} %s\""));
        assert_has("nvim/lua/mobilens/buffer.lua", &format!("comments = \"s1:{open},mb:*,ex:{close},:{line}\""));
    }
}

#[test]
fn the_server_takes_each_language_id_and_extension_for_a_buffer_without_a_name() {
    let mut client = Client::start();
    for id in Calculus::ALL.into_iter().flat_map(|it| [it.language_id(), it.extension()]) {
        let uri = format!("untitled:{id}");
        client.open_as(&uri, id, "0");
        let answer = client.request("textDocument/foldingRange", json!({"textDocument": {"uri": uri}}));
        assert_eq!(answer["result"], json!([]), "{id}");
    }
}
