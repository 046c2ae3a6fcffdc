if vim.g.loaded_mobilens then
  return
end
vim.g.loaded_mobilens = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("mobilens needs Neovim 0.11 or later.", vim.log.levels.WARN)
  return
end

vim.lsp.enable("mobilens")

-- Neovim 0.12 keeps code lenses up to date once they are enabled. 0.11 has to be asked each time.
vim.api.nvim_create_autocmd({ "LspAttach", "DiagnosticChanged" }, {
  group = vim.api.nvim_create_augroup("mobilens", {}),
  callback = function(event)
    local filter = { name = "mobilens", bufnr = event.buf, method = "textDocument/codeLens" }
    if vim.g.mobilens_code_lenses == false or #vim.lsp.get_clients(filter) == 0 then
      return
    end
    local lenses = vim.lsp.codelens --[[@as table<string, function>]]
    if not lenses.enable then
      lenses.refresh({ bufnr = event.buf })
    elseif event.event == "LspAttach" then
      lenses.enable(true, { bufnr = event.buf })
    end
  end,
})
