<x:worksheet><si><t>D (mm)</t></si><si><r><t>a;"b"</t></r></si>
<numFmts><numFmt numFmtId="164" formatCode="[Red]0.0\ &quot;mm&quot;_);0"/></numFmts>
<cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="10"/><xf numFmtId="22"/></cellXfs><si><t>a_x000D_</t></si><sheetData>
<row hidden="1"><c s="1"><v>1.125</v></c><c s="2"><v>0.5</v></c><c s="3"><v>46000.5</v></c><c><f>A1</f></c></row>
<row r="2"><c r="B2" t="s"><v>0</v></c><c t="inlineStr"><is><t>note</t></is></c></row>
<row><c r="B3"><v>0.41499999999999998</v></c><c t="b"><v>1</v></c><c t="e"><v>#N/A</v></c></row>
</sheetData></x:worksheet>
