<module name="a">
<var name="req" dtype_id="2" dir="input" pinIndex="1" origName="req"/>
<var name="gnt" dtype_id="4" dir="output" pinIndex="2" origName="gnt"/>
</module>
<typetable loc="a">
<basicdtype id="1" name="logic" left="3" right="0"/>
<unpackarraydtype id="2" sub_dtype_id="3">
<range loc="a">
<const name="32'sh0"/>
<const name="32'sh3"/>
<refdtype id="3" sub_dtype_id="1"/>
<structdtype id="4" name="s">
<memberdtype id="5" sub_dtype_id="1"/>
