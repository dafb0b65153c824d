<!DOCTYPE cookbook SYSTEM "cookbook.dtd">
<cookbook>
  <title>Weekday suppers</title>
  <recipe serves="2">
    <title>Omelette</title>
    <ingredient>4 eggs</ingredient>
    <ingredient>A knob of butter</ingredient>
    <step>Beat the eggs.</step>
    <step>Cook them in the butter, and fold.</step>
    <tip>Take the pan off while the middle is still soft.</tip>
  </recipe>
</cookbook>
