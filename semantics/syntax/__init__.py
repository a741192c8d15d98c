"""From text to terms and formulas, and back. Every verdict trusts it. In the order to read it:

ast            Terms and formulas: what the rest of the product sees
grammar.lark   The grammar. `make table` runs `make_table` on it, which writes `table`
lexer          From text to tokens
directives     Macros, and the `#hylagi` line, which `options` reads
lr_parser      From tokens to phrases, the untyped parse tree. `syntax_errors` words its refusals
definitions    A program's statements, sorted by kind
terms          From phrases to terms; each of the next three extends the class before it
formulas       From phrases to guards and constraints
lists          Lists, ranges and comprehensions
expansion      From calls to modules and their groups
locals         Renaming, and the copies of local variables
parser         The way in for a term or formula alone. For a program it is `semantics.model.load`
printer        From terms and formulas to text
input_limits   The limits on input
"""
