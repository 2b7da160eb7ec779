<x:worksheet><si><t>D (mm)</t></si><si><r><t>a;"b"</t></r></si><sheetData>
<row r="2"><c r="B2" t="s"><v>0</v></c><c t="inlineStr"><is><t>note</t></is></c></row>
<row><c r="B3"><v>0.41499999999999998</v></c><c t="b"><v>1</v></c><c t="e"><v>#N/A</v></c></row>
</sheetData></x:worksheet>
