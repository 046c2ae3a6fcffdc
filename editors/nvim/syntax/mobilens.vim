" What all calculi share. A word is a keyword only where a name could not stand.
" Of two items that start at one place the later wins, so each calculus adds its own after these.

syntax iskeyword @,48-57,_,192-255
syntax sync minlines=200

syntax match mobilensOperator "(+)\|:=\|!=\|<=\|[|‖+⊕!?*=≠≜≝%]"
syntax match mobilensNumber "\<\d\+\>"
syntax match mobilensDefinition "\<\u\%(\k\|'\)*"
syntax match mobilensLabel "@\%(\k\|'\)\+"
syntax match mobilensString +"[^"]*"\=+

syntax match mobilensChannel "\%(\<\|[ντ]\@2<=\)\%([ντ]\|\u\)\@!\%([ντ]\@!\k\|'\)\+\ze\%([<⟨?]\|!=\@!\|(\%(+)\)\@!\)"

syntax match mobilensKeyword "[ντ]\|\<new\ze\%(\s*(\|\s\+\k\)\|(\@1<=\%(nu\ze\s\+\k\|[#^]\)\|\$\ze\s*\k"
syntax match mobilensKeyword "\<tau\>\%('\|\s*[<⟨!?([]\)\@!"
syntax match mobilensKeyword "\<if\ze\s\+\k\|\<\%(then\|else\)\ze\%(\s\|$\)"
syntax match mobilensDeclaration "\%(\<\%(public\|private\|def\|agent\)\|#global\)\ze\s\+\k"
syntax match mobilensDeclaration +\<\%(closed\|textbook_choice\)\ze\s*\%(;\|//\|$\)\|\<import\ze\s*"+

syntax region mobilensAssertion matchgroup=mobilensKeyword start="\<assert\ze\%(\s\+\k\|\s*$\)" matchgroup=NONE end="\ze;\|$"
      \ contains=mobilensClaim,mobilensLabel,mobilensNumber,mobilensOperator,mobilensLineComment,mobilensBlockComment
syntax match mobilensClaim contained "\%(assert\s\+\)\@20<=\%(injective\s\+\)\=\k\+"
syntax match mobilensClaim contained "\<\%(per\|inside\)\ze\s\+\k\|\<with\ze\s*@\|\<in\ze\s*{\|\<context\ze\s*[,}]"

syntax match mobilensLineComment "//.*" contains=mobilensDirective,@Spell
syntax region mobilensBlockComment start="/\*" end="\*/" contains=@Spell
syntax match mobilensDirective contained "\%(//\s*\)\@20<=mobilens:.*"

highlight default link mobilensAmbient Function
highlight default link mobilensBlockComment Comment
highlight default link mobilensChannel Function
highlight default link mobilensClaim Special
highlight default link mobilensDeclaration StorageClass
highlight default link mobilensDefinition Type
highlight default link mobilensDirective SpecialComment
highlight default link mobilensFunction Special
highlight default link mobilensKeyword Keyword
highlight default link mobilensLabel Label
highlight default link mobilensLineComment Comment
highlight default link mobilensNumber Number
highlight default link mobilensOperator Operator
highlight default link mobilensString String

" The server's kinds of name. A leaked name is private too, so its look must add to that one.
highlight default link mobilensPrivate Identifier
highlight default link mobilensPublic String
highlight default link mobilensReceived @variable.parameter
highlight default link mobilensLeaked DiagnosticUnderlineError
for s:kind in ['Private', 'Public', 'Received', 'Leaked']
  execute printf('highlight default link @lsp.mod.%s.%s mobilens%s', tolower(s:kind), b:current_syntax, s:kind)
endfor
