format: 1
methods: ["own.*", shear.web, shear.gb50010_2010, deflection.gb50010_2010]
