<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="cell" name="Two compartments">
<listOfFunctionDefinitions>
<functionDefinition id="hill"><math xmlns="http://www.w3.org/1998/Math/MathML"><lambda><bvar><ci>k</ci></bvar><bvar><ci>A</ci></bvar><apply><divide/><ci>k</ci><apply><plus/><ci>A</ci><ci>k</ci></apply></apply></lambda></math></functionDefinition>
</listOfFunctionDefinitions>
<listOfCompartments>
<compartment id="inside" size="2" spatialDimensions="3" constant="true"/>
<compartment id="outside" size="5" spatialDimensions="3" constant="true"/>
</listOfCompartments>
<listOfSpecies>
<species id="A" compartment="inside" initialConcentration="3" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
<species id="B" compartment="outside" initialAmount="10" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
<species id="C" compartment="inside" initialAmount="1" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
<species id="food" compartment="outside" initialConcentration="7" hasOnlySubstanceUnits="false" boundaryCondition="true" constant="false"/>
</listOfSpecies>
<listOfParameters>
<parameter id="k" value="0.1" constant="true"/>
<parameter id="off" value="0" constant="true"/>
<parameter id="twice" constant="true"/>
<parameter id="sum" constant="false"/>
<parameter id="v" value="-1" constant="false"/>
</listOfParameters>
<listOfInitialAssignments>
<initialAssignment symbol="twice"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><cn>2</cn><ci>k</ci></apply></math></initialAssignment>
<initialAssignment symbol="C"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>twice</ci><ci>sum</ci></apply></math></initialAssignment>
</listOfInitialAssignments>
<listOfRules>
<assignmentRule variable="sum"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><plus/><ci>A</ci><ci>B</ci></apply></math></assignmentRule>
<rateRule variable="v"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><minus/><ci>off</ci><ci>sum</ci></apply></math></rateRule>
</listOfRules>
<listOfReactions>
<reaction id="export" reversible="false">
<listOfReactants><speciesReference species="A" stoichiometry="2" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="B" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>inside</ci><ci>k</ci><ci>A</ci></apply></math>
<listOfLocalParameters><localParameter id="k" value="4"/></listOfLocalParameters>
</kineticLaw>
</reaction>
<reaction id="uptake" reversible="false">
<listOfReactants><speciesReference species="food" stoichiometry="1" constant="true"/></listOfReactants>
<listOfProducts><speciesReference species="A" stoichiometry="1" constant="true"/><speciesReference species="C" stoichiometry="1" constant="true"/></listOfProducts>
<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>food</ci><apply><ci>hill</ci><ci>B</ci><ci>C</ci></apply></apply></math></kineticLaw>
</reaction>
</listOfReactions>
</model>
</sbml>
