if exists("b:current_syntax")
  finish
endif
let b:current_syntax = "spi"
runtime syntax/mobilens.vim

syntax match mobilensFunction "\<\%(pk\|senc\|aenc\|sign\|hash\|sdec\|adec\|checksign\|getmessage\)\ze("
syntax match mobilensKeyword "\<let\ze\s\+\%(\k\|[(=]\)\|\<in\ze\%(\s\|$\)\|\<\%(begin\|end\)\ze("
