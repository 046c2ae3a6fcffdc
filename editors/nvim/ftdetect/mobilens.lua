local filetypes = require("mobilens.filetypes")

-- Neovim tells `.PI` from `.pi`, and the server does not. The low priority lets any rule for an extension win.
local in_any_case = {}
for extension, filetype in pairs(filetypes) do
  local letters = extension:gsub("%a", function(letter)
    return "[" .. letter .. letter:upper() .. "]"
  end)
  in_any_case[".*%." .. letters] = { filetype, { priority = -1 } }
end

-- This takes `.spi` from Spyce, which keeps `.spy`.
vim.filetype.add({ extension = filetypes, pattern = in_any_case })
