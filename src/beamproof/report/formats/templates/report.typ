#let report = json(bytes(sys.inputs.content))
#let accent = rgb("#004488")

#set document(title: report.title, author: report.authors, date: none)
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 20mm, bottom: 22mm),
  footer: context text(8pt, luma(90))[beamproof #report.version #h(1fr) #counter(page).display("1 / 1", both: true)],
)
#set text(font: ("Libertinus Serif", "New Computer Modern Math", "Noto Sans CJK SC"), size: 10pt, lang: report.language, hyphenate: false)
#set par(leading: 0.55em, spacing: 0.8em)
#show heading: set text(fill: accent)
#show heading.where(level: 1): set text(14pt)
#show heading.where(level: 1): set block(above: 1.5em, below: 0.7em)
#show heading.where(level: 2): set text(11pt)

// A text is a string, or pieces with their styles.
#let styles = ("": it => it, italic: emph, subscript: sub.with(typographic: false, size: 0.72em), superscript: super.with(typographic: false), bold: strong)
#let rich(pieces) = if type(pieces) == str { pieces } else { pieces.map(((piece, style)) => styles.at(style)(piece)).join() }
#let caption(kind, part) = text(9.3pt)[#strong(report.words.at(kind).replace("{number}", part.number)) #rich(part.caption)]

#let widest(texts) = calc.max(0pt, ..texts.map(piece => measure(piece).width)) + 7.1pt

// Each column gets what it needs, and the rest of the line is shared by what they would like. If the needs are too wide, every cell may wrap.
#let column-widths(part, line) = {
  let least = part.layout.map(column => widest(column.least + column.header_words.map(strong)))
  let most = part.layout.zip(part.columns, least).map(((column, name, needed)) => calc.max(needed, widest(column.most + (strong(rich(name)),))))
  if most.sum() <= line { return most.map(_ => auto) }
  if least.sum() >= line { (least, most) = (part.layout.map(column => widest(column.words + column.header_words.map(strong))), least) }
  if least.sum() >= line { return least.map(width => width * (line / least.sum())) }
  let share = (line - least.sum()) / (most.sum() - least.sum())
  least.zip(most).map(((needed, wanted)) => needed + share * (wanted - needed))
}

#let data-table(part) = block(breakable: part.rows.len() > 30, above: 1.1em, below: 1.1em, width: 100%, {
  block(sticky: true, below: 0.5em, caption("table", part))
  set text(9pt, number-type: "lining", number-width: "tabular")
  set par(leading: 0.4em)
  context {
    table(
      columns: column-widths(part, 170mm),
      align: part.numeric.map(numeric => if numeric { right } else { left }),
      inset: (x: 3.5pt, y: 2.4pt),
      stroke: (_, y) => if y == 0 { (top: 0.7pt, bottom: 0.4pt) } else if y == part.rows.len() + 1 - part.footer { (top: 0.4pt) },
      fill: (_, y) => if y > 0 and calc.even(y) { luma(245) },
      table.header(..part.columns.map(name => table.cell(align: bottom, strong(rich(name))))),
      ..part.rows.join().map(cell => table.cell(breakable: false, rich(cell))),
      table.hline(stroke: 0.7pt),
    )
  }
  if part.note != "" { block(above: 0.5em, rich(part.note)) }
})

#let fitted(file, most) = context {
  let picture = image(file)
  if measure(picture).width > most { image(file, width: most) } else { picture }
}

#let show-part(part, outlined) = {
  if part.kind == "heading" {
    heading(level: part.level, outlined: outlined, bookmarked: true, if part.number == "" { rich(part.text) } else [#part.number #h(0.5em) #rich(part.text)])
  } else if part.kind == "paragraph" {
    set text(9pt) if part.small
    block(sticky: part.introduces, above: if part.small { 0.6em } else { auto }, below: if part.small { 0.6em } else { auto }, par[#if part.lead != "" [#text(fill: if report.language == "zh" { accent } else { black }, strong(rich(part.lead))) ]#rich(part.text)])
  } else if part.kind == "equation" {
    block(above: 0.6em, below: 0.7em, grid(columns: (1fr, 9mm), align: (center + horizon, right + horizon), fitted(part.file, 158mm), [(#part.number)]))
  } else if part.kind == "table" {
    data-table(part)
  } else {
    block(breakable: false, above: 1.1em, below: 1.1em, width: 100%, {
      align(center, fitted(part.file, 170mm))
      block(above: 0.4em, caption("figure", part))
    })
  }
}

#text(17pt, weight: "bold", fill: accent, report.title)

#if report.authors.len() > 0 { text(11pt, report.authors.join(", ")) }

#for part in report.opening { show-part(part, false) }
#if report.has_contents {
  block(breakable: false, above: 1.6em, {
    heading(outlined: false, report.words.contents)
    set text(9pt)
    outline(title: none, depth: 1)
  })
  pagebreak(weak: true)
}
#for part in report.body { show-part(part, true) }
