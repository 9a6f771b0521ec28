# Turns the XML that abidw prints for ci/abi.sh's probe into one line for each thing that source code
# can depend on: a function's signature, a member's place and type, an enumerator's value.
function attribute(name) {
    return match($0, " " name "='[^']*'") ? substr($0, RSTART + length(name) + 3, RLENGTH - length(name) - 4) : ""
}

function spell(id,    text, i) {
    if (kind[id] == "pointer-type-def") return spell(target[id]) " *"
    if (kind[id] == "qualified-type-def") return spell(target[id]) " const"
    if (kind[id] == "array-type-def") return spell(target[id]) " []"
    if (kind[id] != "function-type") return name[id] ~ /^__anonymous/ ? "{}" : name[id]
    for (i = 1; i <= count[id]; i++) text = text (i > 1 ? ", " : "") (part[id, i] ? spell(part[id, i]) : "...")
    return spell(target[id]) " (" text ")"
}

function list_members(id, path,    i) {
    for (i = 1; kind[id] ~ /^(class|union)-decl$/ && i <= count[id]; i++) {
        print path "." member[id, i] " is member " i ": " spell(part[id, i])
        if (name[part[id, i]] ~ /^__anonymous/) list_members(part[id, i], path "." member[id, i])
    }
}

{ tag = substr($1, 2) }
tag ~ /^(type-decl|typedef-decl|enum-decl|class-decl|union-decl|function-type|.*-type-def)$/ {
    id = attribute("id")
    kind[id] = tag
    name[id] = attribute("name")
    target[id] = attribute("type-id")
}
tag == "parameter" { part[id, ++count[id]] = attribute("type-id") }
tag == "return" { target[id] = attribute("type-id") }
tag == "enumerator" { print attribute("name") " = " attribute("value") }
tag == "var-decl" && attribute("name") ~ /^abi_/ { probed[substr(attribute("name"), 5)] = attribute("type-id"); next }
tag == "var-decl" {
    part[id, ++count[id]] = attribute("type-id")
    member[id, count[id]] = attribute("name")
}

END {
    for (symbol in probed) {
        id = target[probed[symbol]]
        if (name[id] != symbol) print symbol ": " spell(id)
        else if (name[target[id]] == symbol) print "type " symbol
        else print "type " symbol ": " spell(target[id])
        if (name[id] == symbol) list_members(kind[id] == "typedef-decl" ? target[id] : id, symbol)
    }
}
