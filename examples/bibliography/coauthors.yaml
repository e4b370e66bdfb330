load:
  - {type: article, file: papers.xml, tag: article}
derive:
  - {from: article, to: author, tag: author, shape: graph, ordered: true}
  - {from: article, to: title, tag: title}
  - {from: article, to: year, attribute: year, shape: graph}
relate:
  - {from: author, to: author, ancestor: article, edge: coauthor}
