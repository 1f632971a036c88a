// Draws a `Document` (assessments/kit/reporting/document.py). All its words arrive as JSON strings, which Typst never
// reads as markup.
#let data = json("data.json")
#let (front, sizes) = data
#let colour = data.colours.pairs().map(((name, code)) => (name, rgb(code))).to-dict()
#let (ink, muted, accent, rule) = colour
#let fill-of(level) = rgb(data.fills.at(level).first())
#let on(level) = rgb(data.fills.at(level).last())
#let sans = "DejaVu Sans"
#let has-cover = data.summary.len() > 0

#set document(title: data.properties.first(), author: data.properties.last())
#set text(font: ("Libertinus Serif", sans), size: 11pt, fill: ink, lang: "en", region: "gb", ligatures: false)
#set par(leading: 0.55em, spacing: 0.95em)
#set list(spacing: 0.75em, indent: 4pt)
#set enum(spacing: 0.75em, indent: 2pt)
#set page(
  width: data.page.width * 1pt,
  height: data.page.height * 1pt,
  margin: (x: data.page.side * 1pt, top: data.page.top * 1pt, bottom: data.page.bottom * 1pt),
  footer: {
    set text(font: sans, size: 6.8pt, fill: muted)
    line(length: 100%, stroke: 0.4pt + rule)
    v(-2pt)
    data.foot
    for mark in data.marks [ · #strong(mark)]
    h(1fr)
    context counter(page).display("1 / 1", both: true)
  },
)
// A place to break inside a long word. Left as a zero-width space, it would spoil searching and copying.
#show "\u{200B}": box()
#show heading: set text(font: sans)
#show heading.where(level: 1): set text(size: 14pt, fill: accent)
#show heading.where(level: 1): set block(above: 26pt, below: 12pt)
#show heading.where(level: 2): set text(size: 10.5pt, fill: accent)
#show heading.where(level: 2): set block(above: 17pt, below: 8pt)
#show heading.where(level: 3): set text(size: 10pt)
#show heading.where(level: 3): set block(above: 15pt, below: 8pt)
#show outline: set text(font: sans, size: 8.6pt)
#show outline.entry: entry => {
  let is-chapter = entry.level == 1
  let number = entry.prefix()
  set text(weight: if is-chapter { "bold" } else { "regular" })
  show repeat: set text(weight: "regular", fill: muted)
  block(above: if is-chapter { 9.5pt } else { 5.5pt }, inset: (left: if is-chapter { 0pt } else { 18pt }), link(
    entry.element.location(),
    { if number != none { number + h(0.8em) }; entry.inner() },
  ))
}

#let spans(items) = for span in items {
  let body = span.text
  if span.italic { body = emph(body) }
  if span.bold { strong(body) } else { body }
}
#let small(body) = par(leading: 0.5em, text(font: sans, size: 7.4pt, fill: muted, body))
#let caption(label, title) = par(text(font: sans, size: 8.5pt, weight: "bold")[#text(fill: accent, label) #title])

#let caution(lines) = block(
  width: 100%, inset: (x: 9pt, y: 8pt), fill: colour.caution, stroke: (left: 2pt + colour.caution-edge),
  breakable: lines.len() > 6,
  text(size: 10pt, if lines.len() == 1 { lines.first() } else { list(indent: 0pt, ..lines) }),
)

#let facts(pairs, labels: 27%) = {
  set text(font: sans, size: 8pt)
  block(breakable: pairs.len() > 14 or pairs.any(pair => pair.last().len() > 1000), table(
    columns: (labels, 1fr), stroke: (x, y) => (bottom: 0.4pt + rule), inset: (left: 0pt, right: 8pt, y: 4.2pt),
    ..pairs.map(((label, value)) => (text(fill: muted, label), value)).flatten(),
  ))
}

#let draw-heading(item) = {
  if item.new_page { pagebreak(weak: true) }
  show heading: set text(size: 14pt) if item.is_subject
  let label = item.label + if item.label != item.number { "." }
  heading(level: item.level, numbering: if item.number != "" { (..) => label + h(0.2em) }, item.text)
}

#let draw-paragraph(item) = {
  let body = spans(item.spans)
  if item.style == "lead" {
    block(sticky: true, par(text(font: sans, size: 11pt, weight: "bold", body)))
  } else if item.style == "label" {
    block(sticky: true, above: 14pt, below: 7pt, text(font: sans, size: 8.8pt, weight: "bold", body))
  } else if item.style == "note" {
    par(spacing: 6pt, text(font: sans, size: 7.6pt, body))
  } else if item.style == "reference" {
    par(hanging-indent: 18pt, spacing: 0.8em, text(size: 10.3pt, body))
  } else { par(body) }
}

#let draw-listing(item) = {
  let items = item.items.map(blocks => for each in blocks {
    if each.kind == "listing" { draw-listing(each) } else { draw-paragraph(each) }
  }).map(body => [#body])
  if item.start == none { list(..items) } else { enum(start: item.start, ..items) }
}

#let draw-tallies(item) = grid(columns: item.tallies.map(_ => 1fr), gutter: 6pt, ..item.tallies.map(tally => grid.cell(
  inset: 8pt, fill: fill-of(tally.level), align: horizon,
  text(font: sans, size: 8.4pt, fill: on(tally.level))[#text(size: 14pt, weight: "bold", str(tally.count)) #h(2pt) #tally.label],
)))

#let draw-picture(item) = block(breakable: false, width: 100%, above: 15pt, below: 15pt, {
  set par(spacing: 5pt)
  caption("Figure " + str(item.number) + ".", item.title)
  let alt = item.title + ". " + item.caption
  align(center, image(bytes(item.svg), format: "svg", width: item.width * 1pt, alt: alt))
  if item.caption != "" { small(item.caption) }
})

#let draw-table-title(item) = block(sticky: true, breakable: false, above: 17pt, below: 5pt, {
  set par(spacing: 6pt)
  caption("Table " + str(item.number) + if item.continued { ", continued." } else { "." }, item.title)
  if item.note.len() > 0 { small(spans(item.note)) }
})

#let draw-grid(item) = {
  set text(font: sans, size: sizes.cell * item.scale * 1pt)
  set par(leading: 0.5em)
  let cell(value, column) = if column.category and value in item.levels {
    let level = item.levels.at(value)
    table.cell(fill: fill-of(level), text(fill: on(level), value))
  } else { value }
  let side(column) = if column.numeric { right } else if column.category { center } else { left }
  let pad = sizes.pad / 2 * 1pt
  let has-colour = item.columns.any(column => column.category)
  block(breakable: not item.on_one_page, above: 9pt, below: 12pt, table(
    columns: item.columns.map(column => column.width * 1pt),
    align: item.columns.map(column => top + side(column)),
    inset: item.columns.map(column => (left: pad + column.indent * 1pt, right: pad, y: 3.6pt)),
    stroke: (bottom: 0.3pt + rule, rest: none),
    table.header(..item.columns.map(column => table.cell(
      align: bottom + side(column),
      stroke: (bottom: 0.8pt + accent),
      text(size: sizes.head * item.scale * 1pt, weight: "bold", column.label),
    ))),
    ..if has-colour {
      item.rows.map(row => row.zip(item.columns).map(((value, column)) => cell(value, column))).flatten()
    } else { item.rows.flatten() },
  ))
}

#let draw-standing(item) = grid(columns: (1fr, sizes.plot * 1pt), column-gutter: 18pt, {
  block(width: 100%, inset: 8pt, below: 4pt, fill: fill-of(item.level), text(
    font: sans, size: 10pt, weight: "bold", fill: on(item.level), item.category,
  ))
  facts(item.pairs, labels: 42%)
}, if item.backdrop != none {
  let (x, y) = item.place
  block({
    image("backdrop-" + str(item.backdrop) + ".png", width: sizes.plot * 1pt, alt: item.description)
    for (radius, stroke, fill) in ((6pt, 3.4pt + white, none), (6pt, 1.6pt + black, none), (2pt, none, black)) {
      let mark = circle(radius: radius, stroke: stroke, fill: fill)
      place(top + left, dx: x * 100% - radius, dy: y * 100% - radius, pdf.artifact(mark))
    }
  })
})

#let draw-contents(item) = {
  if item.new_page { pagebreak(weak: true) }
  outline(title: "Contents", depth: 2)
  v(12pt)
}

#let drawers = (
  heading: draw-heading, paragraph: draw-paragraph, listing: draw-listing, tallies: draw-tallies,
  picture: draw-picture, tabletitle: draw-table-title, grid: draw-grid, standing: draw-standing,
  contents: draw-contents, caution: item => caution(item.lines), facts: item => facts(item.pairs),
)
#let draw(blocks) = for item in blocks { drawers.at(item.kind)(item) }

// Made smaller if that keeps it on one page, down to the size at which it can still be read.
#let on-one-page(body) = layout(room => {
  let sized(factor) = block(width: room.width / factor, body)
  let factor = (1, 0.92, 0.84, 0.76, 0.68).find(factor => measure(sized(factor)).height * factor <= room.height)
  if factor in (1, none) { body } else { scale(factor * 100%, origin: top + left, reflow: true, sized(factor)) }
})

#let letterhead(scale) = if data.logo != none or data.agency != "" {
  let name = text(font: sans, size: 13pt * calc.max(scale, 0.8), weight: "bold", fill: accent, data.agency)
  if data.logo == none { block(name) } else {
    let alt = if data.agency == "" { "Logo" } else { "Logo of " + data.agency }
    let logo = image("logo.png", width: data.logo.first() * scale * 1pt, alt: alt)
    grid(columns: (auto, 1fr), column-gutter: 16pt, align: horizon, logo, name)
  }
}

#let standing-of-report = {
  if front.banners.len() > 0 { caution((strong(front.banners.join(linebreak())),)) }
  if front.approval != "" {
    block(width: 100%, inset: (x: 9pt, y: 8pt), stroke: 0.8pt + accent, text(size: 10pt, strong(front.approval)))
  }
  if "notice" in sys.inputs { caution((sys.inputs.notice,)) }
}

#if has-cover {
  let is-wordy = front.description.len() > 700 or front.authors.len() > 12
  page(footer: none, {
    block(height: 80pt, letterhead(1))
    v(1fr)
    block(width: 100%, fill: colour.band, outset: (x: data.page.side * 1pt), inset: (y: if is-wordy { 22pt } else { 46pt }), {
      set text(font: sans, fill: colour.on-band)
      par(text(size: 12pt, front.kind))
      show title: set text(size: front.size * 1pt)
      title(front.title)
    })
    v(12pt)
    if front.description != "" { par(text(size: if is-wordy { 9pt } else { 13pt }, front.description)) + v(8pt) }
    {
      set text(font: sans, size: if is-wordy { 8pt } else { 10.5pt })
      if front.authors.len() > 0 { par(front.authors.join(if front.authors.len() > 6 { "; " } else { linebreak() })) + v(8pt) }
      if front.number != "" { par(strong(front.number)) }
      par(front.date)
    }
    v(2.2fr)
    standing-of-report
  })
  on-one-page(draw(data.summary))
} else {
  letterhead(0.55)
  par(text(font: sans, size: 9pt, fill: muted)[#front.kind · #front.date])
  show title: set text(font: sans, size: front.size * 0.8pt, fill: accent)
  title(front.title)
  if front.description != "" { par(text(fill: muted, front.description)) }
  standing-of-report
  v(4pt)
}
#draw(data.body)
