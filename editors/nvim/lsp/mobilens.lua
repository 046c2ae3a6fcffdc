---@type vim.lsp.Config
return {
  cmd = { require("mobilens.server").find(), "lsp" },
  filetypes = vim.tbl_values(require("mobilens.filetypes")),
  root_markers = { "mobilens.toml", ".git" },
  commands = {
    ["mobilens.showTrace"] = function(command, context)
      local client = assert(vim.lsp.get_client_by_id(context.client_id))
      local arguments = command.arguments --[[@as [string, lsp.Position] ]]
      require("mobilens.trace").show(client, arguments[1], arguments[2])
    end,
  },
}
