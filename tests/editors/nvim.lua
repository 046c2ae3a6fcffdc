-- The plugin in real Neovim, with mobilens on PATH. Started by `tests/run nvim`.

local PATIENCE_MS = 120000

local function expect(actual, expected)
  assert(vim.deep_equal(actual, expected), ("expected %s, got %s"):format(vim.inspect(expected), vim.inspect(actual)))
end

local function wait_for(what, condition)
  if not vim.wait(PATIENCE_MS, condition, 10) then
    error(("gave up waiting for %s; diagnostics: %s"):format(what, vim.inspect(vim.diagnostic.get(0))), 2)
  end
end

local function press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "mtx", false)
end

local function leak()
  return vim.iter(vim.diagnostic.get(0)):find(function(diagnostic)
    return diagnostic.code == "leak"
  end)
end

local function hover_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, true), "\n")
    end
  end
end

vim.o.showmode = false
-- `--clean -l` loads plugins and detects file types, as an ordinary start does.
vim.cmd.edit("tests/editors/logger.pi")
expect(vim.bo.filetype, "pi")
wait_for("the leak", leak)
expect({ leak().lnum + 1, leak().severity }, { 9, vim.diagnostic.severity.WARN })

vim.fn.search([[log<\zsseen]])
press("K")
wait_for("the hover", hover_text)
assert(hover_text():find("key.*logger%.pi#L6"), "the hover does not link to the origin:\n" .. hover_text())

vim.lsp.buf.definition()
wait_for("the jump", function()
  return vim.fn.line(".") ~= 9
end)
expect({ vim.fn.line("."), vim.fn.expand("<cword>") }, { 6, "key" })

vim.fn.cursor(9, 1)
vim.cmd.MobilensTrace()
wait_for("the trace", function()
  return vim.bo.buftype == "quickfix"
end)
vim.cmd.lclose()
local trace = vim.fn.getloclist(0)
expect({ trace[1].lnum, trace[1].text:sub(1, 16) }, { 7, "1. `key` is sent" })
expect(trace[#trace].text, "Now the context knows `key`.")

vim.cmd([[%substitute/log<seen>/[seen = key]log<>/]])
wait_for("the leak to clear", function()
  return #vim.diagnostic.get(0) == 0
end)
vim.cmd("silent undo")
wait_for("the leak to return", leak)

vim.cmd("edit! " .. vim.fn.tempname() .. ".amb")
expect(vim.bo.filetype, "ambients")
press("inew gold.box[<lt>gold>]<Esc>")
wait_for("the leak in a new ambient file", leak)
press("gcc")
expect(vim.api.nvim_get_current_line(), "// new gold.box[<gold>]")

local function new_file(extension, text)
  vim.cmd("edit! " .. vim.fn.tempname() .. "." .. extension)
  vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(text, "\n"))
end

local function buffer_text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n")
end

for _, case in ipairs({
  { "pi", "pi", "νx.in<secret>; assert secret x // c", "Keyword ν, Channel in, Keyword assert, Claim secret" },
  { "pi", "pi", "P := new a in (^b)@l tau /* c */", "Definition P, Keyword in, Keyword ^, Label @l, BlockComment /*" },
  { "PI", "pi", "textbook_choice; textbook_choice<>", "Declaration textbook_choice;, Channel textbook_choice<" },
  { "Amb", "ambients", "closed; box[]", "Declaration closed, Ambient box" },
  { "amb", "ambients", "box[in_ a.open_]", "Ambient box, Keyword in_, Keyword open_" },
  { "spi", "spi", "let x = sdec(m, k) in end(x)", "Keyword let, Function sdec, Keyword in, Keyword end" },
  { "join", "join", "def x<u> |> 0 and y<> |> 0 in y<>", "Keyword def, Channel x, Operator |>, Keyword and" },
  { "bio", "bioambients", "cell[merge+ n.s2s c<a>]", "Ambient cell, Keyword +, Keyword s2s, Channel c<" },
}) do
  local extension, filetype, text, groups = unpack(case)
  new_file(extension, text)
  expect({ vim.bo.filetype, vim.bo.commentstring }, { filetype, "// %s" })
  local column = 0
  for group, word in groups:gmatch("(%a+) ([^,]+)") do
    column = text:find(word, column + 1, true)
    expect({ word, vim.fn.synIDattr(vim.fn.synID(1, column, 1), "name") }, { word, "mobilens" .. group })
  end
  expect(vim.api.nvim_get_hl(0, { name = "@lsp.mod.leaked." .. filetype }).link, "mobilensLeaked")
end

new_file("pi", "public network;\nnew key.netwrok<key>;")
wait_for("the leak", leak)
vim.fn.cursor(2, 10)
vim.lsp.buf.code_action({
  apply = true,
  filter = function(action)
    return action.title:find("`network`") ~= nil
  end,
})
wait_for("the quick fix", function()
  return vim.fn.getline(2) == "new key.network<key>;"
end)
vim.fn.cursor(2, 5)
vim.lsp.buf.rename("token")
wait_for("the rename", function()
  return vim.fn.getline(2) == "new token.network<token>;"
end)
wait_for("the leaked name's token", function()
  local token = (vim.lsp.semantic_tokens.get_at_pos(0, 1, 6) or {})[1]
  return token and token.modifiers.leaked
end)
wait_for("the lens", function()
  return leak() and leak().message:find("`token` leaks") and #vim.lsp.codelens.get(0) > 0
end)
vim.lsp.codelens.run()
wait_for("the lens's trace", function()
  return vim.bo.buftype == "quickfix"
end)
vim.cmd.lclose()
expect(vim.fn.getloclist(0)[2].text, "Now the context knows `token`.")

-- What an older server answers, as Neovim 0.12 decodes it.
local function trace_from(answer)
  local said, notify = nil, vim.notify
  vim.notify = function(message)
    said = message
  end
  local client = { offset_encoding = "utf-16" }
  function client.request(_, _, _, receive)
    receive(nil, answer)
  end
  require("mobilens.trace").show(client, vim.uri_from_bufnr(0), { line = 0, character = 0 })
  vim.notify = notify
  vim.cmd.lclose()
  return said or vim.fn.getloclist(0)[1].text
end
local start, step = { line = 0, character = 0 }, { message = "A step", ranges = {} }
local findings = { { message = "A finding", range = { start = start, ["end"] = start } } }
for loop_start, text in pairs({ [vim.NIL] = "1. A step", [0] = "1. (loop) A step" }) do
  local sent = { index = 0, steps = { step }, loopStart = loop_start, conclusion = step }
  expect(trace_from({ findings = findings, trace = sent }), text)
end
expect(trace_from({ findings = findings, trace = vim.NIL }):sub(1, 9), "No trace:")
expect(trace_from(vim.NIL):sub(1, 9), "No trace:")

-- Where lenses can be enabled, as in Neovim 0.12, that is done once and the deprecated function is left alone.
local calls, enable, refresh = {}, vim.lsp.codelens.enable, vim.lsp.codelens.refresh
for _, name in ipairs({ "enable", "refresh" }) do
  vim.lsp.codelens[name] = function(...)
    table.insert(calls, { name, ... })
  end
end
new_file("pi", "new key.net<key>;")
wait_for("the leak", leak)
expect(calls, { { "enable", true, { bufnr = vim.api.nvim_get_current_buf() } } })
vim.lsp.codelens.enable, vim.lsp.codelens.refresh = enable, refresh

local indented = "P(c) :=\n  c(x).\n    x<>\n+ c<>;\n\n"
  .. "new a.(\n  a<> // (\n| new b.(\n    b<>\n  | P(b)\n  )\n);\nclosed;"
new_file("pi", (indented:gsub("\n +", "\n")))
vim.cmd("silent normal! gg=G")
expect(buffer_text(), indented)

vim.cmd("silent help :MobilensTrace")
expect(vim.fn.expand("%:t"), "mobilens.txt")
vim.cmd.helpclose()
vim.cmd("silent checkhealth mobilens")
assert(buffer_text():find("is mobilens %d") and not buffer_text():find("ERROR"), buffer_text())
vim.cmd.bwipeout()

for _, client in ipairs(vim.lsp.get_clients()) do
  client:stop()
end
wait_for("the server to exit", function()
  return #vim.lsp.get_clients() == 0
end)

local warning
vim.notify = function(message)
  warning = message
end
vim.lsp.config("mobilens", { cmd = { "no-such-mobilens", "lsp" } })
vim.cmd("edit! " .. vim.fn.tempname() .. ".pi")
assert(warning and warning:find('Cannot find the program "no%-such%-mobilens"'), "a missing server went unreported")

-- A program in the current folder is never taken for the server. On Windows any search by name would find it.
local folder, installed = vim.fn.tempname(), vim.fn.exepath("mobilens")
vim.fn.mkdir(folder)
assert(vim.uv.fs_symlink(installed, folder .. "/mobilens"))
vim.fn.chdir(folder)
vim.env.CARGO_HOME = folder .. "/cargo"
for path, program in pairs({
  [".::" .. vim.fs.dirname(installed)] = installed,
  ["."] = folder .. "/cargo/bin/mobilens",
}) do
  vim.env.PATH = path
  expect(require("mobilens.server").find(), program)
end

io.write("nvim: 1 passed, 0 failed\n")
