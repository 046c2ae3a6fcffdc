local M = {}

---@class mobilens.Step
---@field message string
---@field ranges lsp.Range[]

---@class mobilens.Trace
---@field index integer
---@field steps mobilens.Step[]
---@field loopStart integer?
---@field conclusion mobilens.Step

---@class mobilens.Traces
---@field findings { message: string, range: lsp.Range }[]
---@field trace mobilens.Trace?

---@alias mobilens.Encoding 'utf-8'|'utf-16'|'utf-32'

--- An older server sends `null` for a missing field, which Neovim 0.12 decodes as `vim.NIL`.
---@generic T
---@param value T
---@return T?
local function given(value)
  return value ~= vim.NIL and value or nil
end

---@param client vim.lsp.Client
---@return mobilens.Encoding
local function encoding_of(client)
  return client.offset_encoding --[[@as mobilens.Encoding]]
end

--- One entry for each step, and one for the conclusion. A step of the context alone stays where the one before was.
---@param trace mobilens.Trace
---@param range lsp.Range
---@param uri string
---@param encoding mobilens.Encoding
---@return vim.quickfix.entry[]
local function entries(trace, range, uri, encoding)
  local items = {}
  ---@param step mobilens.Step
  ---@param prefix string
  local function add(step, prefix)
    range = step.ranges[1] or range
    local item = vim.lsp.util.locations_to_items({ { uri = uri, range = range } }, encoding)[1]
    table.insert(items, vim.tbl_extend("force", item or {}, { text = prefix .. step.message }))
  end
  local loop_start = given(trace.loopStart)
  for number, step in ipairs(trace.steps) do
    add(step, ("%d. %s"):format(number, loop_start and number > loop_start and "(loop) " or ""))
  end
  add(trace.conclusion, "")
  return items
end

--- Fills the current window's location list with the trace at a place, and opens it.
---@param client vim.lsp.Client
---@param uri string
---@param position lsp.Position
---@return nil
function M.show(client, uri, position)
  local window = vim.api.nvim_get_current_win()
  ---@param problem lsp.ResponseError?
  ---@param answer mobilens.Traces?
  local function receive(problem, answer)
    answer = given(answer)
    local trace = answer and given(answer.trace)
    local finding = answer and trace and answer.findings[trace.index + 1]
    if not (trace and finding) then
      local reason = problem and problem.message or "no confirmed finding or violated assertion is on this line."
      vim.notify("No trace: " .. reason, vim.log.levels.WARN)
    elseif vim.api.nvim_win_is_valid(window) then
      local items = entries(trace, finding.range, uri, encoding_of(client))
      vim.fn.setloclist(window, {}, " ", { title = finding.message, items = items })
      vim.api.nvim_set_current_win(window)
      vim.cmd.lopen()
    end
  end
  client:request("mobilens/trace", { textDocument = { uri = uri }, position = position }, receive)
end

---@return nil
function M.at_cursor()
  local client = vim.lsp.get_clients({ name = "mobilens", bufnr = 0 })[1]
  if not client then
    vim.notify("mobilens is not running for this buffer. See :checkhealth mobilens.", vim.log.levels.WARN)
    return
  end
  local place = vim.lsp.util.make_position_params(0, encoding_of(client))
  M.show(client, place.textDocument.uri, place.position)
end

return M
