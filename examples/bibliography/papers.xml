<?xml version="1.0" encoding="UTF-8"?>
<!-- Made-up papers, by animals. -->
<bibliography>
  <article key="dams" year="2021">
    <author>Beaver</author>
    <author>Otter</author>
    <title>Dams and their slides</title>
  </article>
  <article key="rivers" year="2022">
    <author>Otter</author>
    <author>Heron</author>
    <author>Beaver</author>
    <title>Fish in slow rivers</title>
  </article>
  <article key="nests" year="2022">
    <author>Heron</author>
    <author>Stork</author>
    <title>Nests above <i>slow</i> rivers</title>
  </article>
  <article key="burrows" year="2023">
    <author>Badger</author>
    <title>Burrows &amp; their doors</title>
  </article>
</bibliography>
