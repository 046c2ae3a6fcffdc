local M = {}

M.ADVICE = 'Install it with "cargo install --path server" in the mobilens sources.'

---@param path string?
---@return boolean
local function is_absolute(path)
  return path ~= nil and vim.fn.isabsolutepath(path) == 1
end

--- The path of the `mobilens` program on PATH, or else where Cargo puts it. It is always absolute: a bare name could
--- run a program from the folder that the user has merely opened, where Windows looks first.
---@return string
function M.find()
  local cargo_home = is_absolute(vim.env.CARGO_HOME) and vim.env.CARGO_HOME or vim.fs.normalize("~/.cargo")
  local cargo_bin = vim.fs.joinpath(cargo_home, "bin")
  local listed = vim.env.PATH or ""
  -- Windows allows quotes around an entry.
  local folders = vim.fn.has("win32") == 1 and vim.split((listed:gsub('"', "")), ";") or vim.split(listed, ":")
  table.insert(folders, cargo_bin)
  for _, folder in ipairs(folders) do
    local path = is_absolute(folder) and vim.fn.exepath(vim.fs.joinpath(folder, "mobilens")) or ""
    if path ~= "" then
      return path
    end
  end
  return vim.fs.joinpath(cargo_bin, "mobilens")
end

--- The program that Neovim will run, unless the user starts it with a function.
---@return string?
function M.configured()
  local configs = vim.lsp.config --[[@as table<string, vim.lsp.Config>]]
  local command = configs.mobilens.cmd
  return type(command) == "table" and command[1] or nil
end

--- Neovim skips a server that it cannot run without a word, which would pass for a model with no findings.
---@return nil
function M.warn_if_missing()
  local program = M.configured()
  if program and vim.fn.executable(program) == 0 then
    local message = ('Cannot find the program "%s", so models are not checked. %s'):format(program, M.ADVICE)
    vim.notify_once(message, vim.log.levels.WARN)
  end
end

return M
