<!DOCTYPE manual SYSTEM "manual.dtd">
<manual><title>Kettle</title><list><item>Fill</item></list></manual>
